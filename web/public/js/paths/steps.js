// Helps to write a pattern: its syntax, the graph's links, and examples.

import { address } from "../address.js";
import { get, getOverview } from "../api.js";
import { button, h } from "../dom.js";
import { chips, section } from "../layout.js";
import { RDF_TYPE, textOf } from "../terms.js";

const [EXAMPLES, LINKS] = [6, 24];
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

/** A step by its local name, if that is a plain word. @param {string} predicate */
function step(predicate) {
  return /[#/]([A-Za-z]\w+)$/.exec(textOf(predicate))?.[1] ?? predicate;
}

export function syntaxKey() {
  const key = SYNTAX.map(([sign, meaning]) => h("li", {}, h("code", {}, sign), " ", meaning));
  return h("ul", { class: "syntax quiet", "aria-label": "Syntax" }, key);
}

/** Buttons that add the commonest links to the pattern. @param {HTMLInputElement} input */
export async function linkButtons(input) {
  const { predicates } = await getOverview();
  const steps = [...new Set(predicates.map(({ term }) => step(term)))].slice(0, LINKS);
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
  const chains = templates
    .map(({ predicates }) =>
      predicates
        .slice(0, -1)
        .filter((p) => p !== RDF_TYPE)
        .map(step),
    )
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
