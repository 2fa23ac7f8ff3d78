// A field that chooses a node: by a suggestion, by keywords, or by its term.

/** @import { Labels } from "./replies.js" */
import { getLabels } from "./api.js";
import { Combobox } from "./combobox.js";
import { h } from "./dom.js";
import { isLiteral, labelOf } from "./terms.js";

let made = 0;

/**
 * @param {{label: string, value: string, hint: string, chosen?: () => void}} options
 * @param {AbortSignal} signal
 */
export function nodePicker({ label, value, hint, chosen }, signal) {
  const input = h("input", { type: "text", id: `node-${++made}`, placeholder: hint, value });
  /** The term that the text stands for, until the text is changed. @type {string | null} */
  let term = !isLiteral(value) || value.startsWith('"') ? value : null;
  const box = new Combobox(input, signal, "term", (suggestion) => {
    term = suggestion.term;
    chosen?.();
  });
  input.addEventListener("input", () => {
    term = null;
  });
  if (term) {
    input.value = "";
    /** @param {Labels} labels */
    const name = (labels) => {
      if (term === value) input.value = labels[value] ? labelOf(value, labels) : value;
    };
    getLabels([term], signal).then(name, () => name({}));
  }
  const element = h("div", "field", h("label", { for: input.id }, label), box.element);
  return { element, node: () => term ?? input.value.trim() };
}
