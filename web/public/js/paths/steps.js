// Helps to write a pattern: its syntax, the graph's links, and examples.

import { address } from "../address.js";
import { get, getLabels, getOverview } from "../api.js";
import { button, h } from "../dom.js";
import { chips, section } from "../layout.js";
import { textOf } from "../terms.js";

const [EXAMPLES, LINKS, NAMED] = [6, 24, 1000];
/** In a pattern `a` is `rdf:type`, so it cannot stand for any link here. */
const SYNTAX = [
  ["p/q", "p, then q"],
  ["p|q", "p or q"],
  ["^p", "backward"],
  ["p+", "once or more"],
  ["p*", "any number of times"],
  ["p?", "at most once"],
  ["!p", "any link but p"],
];

/** @param {string} text */
function letters(text) {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** @param {string} predicate */
function localName(predicate) {
  return /[#/]([A-Za-z][\w-]+)$/.exec(textOf(predicate))?.[1] ?? "";
}

/**
 * The predicates of the graph's relations, the commonest first, each with the word to type for it:
 * its label, unless that says no more than its local name or is another's.
 * @param {AbortSignal} signal @returns {Promise<Map<string, string>>}
 */
async function stepNames(signal) {
  const isEmpty = (await getOverview()).stats.nodes === 0;
  const { relations } = isEmpty ? { relations: [] } : await get("outline", {}, signal);
  /** @param {{path: string}} relation */
  const predicatesOf = ({ path }) => path.match(/<[^>]*>/g) ?? [];
  const taken = new Set(relations.flatMap(predicatesOf).map((own) => letters(localName(own))));
  const telling = relations
    .filter(({ bookkeeping }) => !bookkeeping)
    .sort((a, b) => b.count - a.count || predicatesOf(a).length - predicatesOf(b).length);
  const predicates = [...new Set(telling.flatMap(predicatesOf))].slice(0, NAMED);
  const labels = predicates.length > 0 ? await getLabels(predicates, signal) : {};
  return new Map(
    predicates.map((predicate) => {
      const label = labels[predicate] ?? "";
      const isBetter = /^[A-Za-z][\w -]+$/.test(label) && !taken.has(letters(label));
      return [predicate, isBetter ? label.replaceAll(" ", "_") : localName(predicate) || predicate];
    }),
  );
}

export function syntaxKey() {
  const key = SYNTAX.map(([sign, meaning]) => h("li", {}, h("code", {}, sign), " ", meaning));
  return h("ul", { class: "syntax quiet", "aria-label": "Syntax" }, key);
}

/** Buttons that add the commonest links to the pattern. @param {HTMLInputElement} input @param {AbortSignal} signal */
export async function linkButtons(input, signal) {
  const steps = [...new Set((await stepNames(signal)).values())].slice(0, LINKS);
  const items = steps.map((text) => {
    const add = () => {
      const [start, end] = [input.selectionStart ?? 0, input.selectionEnd ?? 0];
      const isAfterStep = /[^\s/|^!(]\s*$/.test(input.value.slice(0, start));
      input.setRangeText(isAfterStep ? `/${text}` : text, start, end, "end");
      input.focus();
    };
    return h("li", {}, button("step", text, add));
  });
  return items.length > 0 && h("ul", { class: "steps links", "aria-label": "Add a link" }, items);
}

/** One pattern for each first link of the commonest templates. @param {AbortSignal} signal */
export async function examplePatterns(signal) {
  const { templates } = await get("paths/templates", { limit: 200 }, signal);
  // A template's last link mostly leads to a value, and those before it lead to things.
  const names = await stepNames(signal);
  const chains = templates
    .map(({ predicates }) => predicates.slice(0, -1).map((predicate) => names.get(predicate)))
    .map((steps) => (steps.includes(undefined) ? steps.slice(0, steps.indexOf(undefined)) : steps))
    .filter((steps) => steps.length > 0);
  const patterns = [...Map.groupBy(chains, ([first]) => first)].map(([first, alike]) => {
    if (alike.some(([, second]) => second === first)) return `${first}+`;
    const second = alike.find((steps) => steps.length > 1)?.[1];
    return second ? `${first}/${second}` : `${first}/^${first}`;
  });
  const choices = patterns
    .slice(0, EXAMPLES)
    .map((pattern) => ({ text: pattern, href: address("pattern", { pattern }) }));
  return choices.length > 0 && section("Patterns to try", chips("Example patterns", choices));
}
