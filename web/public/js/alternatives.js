// Offers the other nodes that some keywords may mean.

/** @import { Labels } from "./replies.js" */
import { h } from "./dom.js";
import { chips } from "./layout.js";
import { noteOn } from "./notes.js";
import { snippet } from "./snippet.js";
import { isLiteral, namesakes, nodeLabel } from "./terms.js";

const MOST = 5;

/**
 * @param {{chosen: string | null, others: string[], labels: Labels}} reading
 * @param {(term: string) => string} target @param {AbortSignal} signal
 */
export function alternatives({ chosen, others, labels }, target, signal) {
  if (!chosen || others.length === 0) return null;
  const offered = others.slice(0, MOST);
  const alike = namesakes([chosen, ...offered], labels);
  /** @param {string} term */
  const name = (term) => [
    h("bdi", {}, nodeLabel(term, labels)),
    alike.has(term) &&
      !isLiteral(term) && [
        " ",
        h("bdi", "quiet", noteOn(term).kind),
        " ",
        snippet(term, signal, { most: 3 }),
      ],
  ];
  const choices = offered.map((term) => ({ text: name(term).flat(), href: target(term) }));
  const question = h("p", {}, "Taken as ", h("strong", {}, ...name(chosen)), ". Or did you mean:");
  return h("div", "alternatives", question, chips("Other meanings", choices));
}
