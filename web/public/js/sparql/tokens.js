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
  return form === "construct" || form === "describe"
    ? "graph"
    : form === "ask"
      ? "boolean"
      : "rows";
}
