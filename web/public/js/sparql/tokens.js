// Cuts a query into tokens, well enough to colour it and to tell its form.

const KINDS = {
  comment: /#.*/,
  iri: /<[^\s<>"{}|^`\\]*>/,
  string: /"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/,
  variable: /[?$][\p{L}\p{N}_]+/u,
  name: /(?:\p{L}[\p{L}\p{N}_-]*)?:[\p{L}\p{N}_%-]*/u,
  keyword: /\p{L}[\p{L}\p{N}_]*/u,
  other: /\s+|\d+|./u,
};
const UPDATES = "insert delete with load clear create drop copy move add".split(" ");
const NAMES = Object.keys(KINDS);
const TOKEN = new RegExp(
  Object.values(KINDS)
    .map(({ source }) => `(${source})`)
    .join("|"),
  "gu",
);

/** @param {string} query */
export function tokens(query) {
  return [...query.matchAll(TOKEN)].map((match) => ({
    text: match[0],
    end: match.index + match[0].length,
    kind: NAMES[match.slice(1).findIndex(Boolean)] ?? "other",
  }));
}

/** @param {string} query */
export function formOf(query) {
  const words = tokens(query).filter(({ kind }) => kind === "keyword");
  const form = words
    .map(({ text }) => text.toLowerCase())
    .find((word) => !["prefix", "base"].includes(word));
  if (form === "construct" || form === "describe") return "graph";
  if (form && UPDATES.includes(form)) return "update";
  return form === "ask" ? "boolean" : "rows";
}
