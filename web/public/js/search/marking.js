// Marks the words of a label that a query matched. The server says which label matched; a word
// may have matched by its start, its stem or in spite of a slip, so the nearest word is marked.

import { h } from "../dom.js";

const ALONE =
  "\\u0e00-\\u0eff\\u1000-\\u109f\\u1780-\\u17ff\\u3040-\\u30ff\\u3400-\\u9fff\\uac00-\\ud7af";
/** In scripts written without spaces, each character is a word, as it is for the server. */
const WORD = new RegExp(`[${ALONE}]|(?:(?![${ALONE}])[\\p{L}\\p{N}\\p{M}])+`, "gu");
/** The share of letter pairs that a word has in common with a slip or an inflection of it. */
const ALIKE = 0.4;
/** The characters of a long text that are shown. */
const EXCERPT = 110;

/** @param {string} word */
export function fold(word) {
  return word
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();
}

/** @param {string} word */
function letterPairs(word) {
  return [...` ${word}`].map((letter, at) => letter + (word[at] ?? " "));
}

/** @param {string} typed @param {string} word */
function likeness(typed, word) {
  if (typed === word) return 2;
  if (word.startsWith(typed)) return 1;
  const [own, other] = [letterPairs(typed), letterPairs(word)];
  return own.filter((pair) => other.includes(pair)).length / Math.max(own.length, other.length);
}

/**
 * Where the words stand in the text, with neighbours joined.
 * @param {string} text @param {string} words
 */
function places(text, words) {
  const found = [...text.matchAll(WORD)].map((word) => ({
    folded: fold(word[0]),
    start: word.index,
    end: word.index + word[0].length,
  }));
  const hits = new Set();
  for (const typed of fold(words).match(WORD) ?? []) {
    const scores = found.map(({ folded }) => likeness(typed, folded));
    const best = scores.reduce((most, score) => Math.max(most, score), ALIKE);
    for (const word of found.filter((_, at) => scores[at] === best)) hits.add(word);
  }
  /** @type {{start: number, end: number}[]} */
  const spans = [];
  for (const { start, end } of found.filter((word) => hits.has(word))) {
    const last = spans.at(-1);
    if (last && start - last.end <= 1) last.end = end;
    else spans.push({ start, end });
  }
  return spans;
}

/** The part of a long text around its longest match. @param {string} text @param {string} words */
export function excerpt(text, words) {
  if (text.length <= EXCERPT) return text;
  const spans = places(text.slice(0, 1 << 16), words);
  const [longest] = spans.sort((a, b) => b.end - b.start - (a.end - a.start));
  const start = Math.max(0, (longest?.start ?? 0) - EXCERPT / 3);
  let part = text.slice(start, start + EXCERPT);
  if (start > 0) part = `…${part.replace(/^\S{0,20}\s/, "")}`;
  return start + EXCERPT < text.length ? `${part.replace(/\s\S{0,20}$/, "")}…` : part;
}

/**
 * A label that shows none of the words matched by a synonym, and is marked whole.
 * @param {string} label @param {string} words Empty if the label did not match.
 */
export function marked(label, words) {
  const text = excerpt(label, words);
  if (!words) return [text];
  const spans = places(text, words);
  if (spans.length === 0) return text === label ? [h("mark", {}, text)] : [text];
  const parts = spans.flatMap(({ start, end }, at) => [
    text.slice(spans[at - 1]?.end ?? 0, start),
    h("mark", {}, text.slice(start, end)),
  ]);
  return [...parts, text.slice(spans.at(-1)?.end)];
}
