// Cuts a query into tokens, well enough to colour it, to complete it and to tell its form.

/** @typedef {{text: string, end: number, kind: string}} Token */

const KINDS = {
  comment: /#.*/,
  iri: /<[^\s<>"{}|^`\\]*>/,
  string:
    /"""(?:[^\\]|\\[\s\S])*?"""|'''(?:[^\\]|\\[\s\S])*?'''|"(?!"")(?:[^"\\\n]|\\.)*"|'(?!'')(?:[^'\\\n]|\\.)*'/,
  unclosed: /(?:"""|''')[\s\S]*|["'].*/,
  variable: /[?$][\p{L}\p{N}_]+/u,
  name: /(?:_|\p{L}(?:\.?[\p{L}\p{M}\p{N}_-])*)?:(?:(?:(?<!:)\.+)?(?:[\p{L}\p{M}\p{N}_%:-]|\\\S))*/u,
  keyword: /\p{L}[\p{L}\p{M}\p{N}_-]*/u,
  language: /@[a-zA-Z\d-]*/,
  number: /[+-]?(?:\d*\.\d+|\d+)(?:[eE][+-]?\d+)?/,
  other: /\s+|\^\^|./u,
};
const UPDATES = "insert delete with load clear create drop copy move add".split(" ");
const NAMES = Object.keys(KINDS);
const TOKEN = new RegExp(
  Object.values(KINDS)
    .map(({ source }) => `(${source})`)
    .join("|"),
  "gu",
);

/** @param {string} query @returns {Token[]} */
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
