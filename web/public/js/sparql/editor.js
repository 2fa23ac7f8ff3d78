// A plain text area over a coloured copy of its text, on which an error's place is marked.

import { fill, h } from "../dom.js";
import { tokens } from "./tokens.js";

/** A longer query is neither coloured nor completed, so that typing stays quick. */
export const LONGEST_READ = 20_000;

export class Editor {
  input = h("textarea", { "aria-label": "Query", spellcheck: "false", autocapitalize: "off" });
  #copy = h("pre", { "aria-hidden": "true" });
  element = h("div", "editor", this.#copy, this.input);

  /** @param {string} text @param {() => void} run */
  constructor(text, run) {
    this.input.addEventListener("input", () => this.#paint());
    this.input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      run();
    });
    this.input.value = text;
    this.#paint();
  }

  /** @param {number} [fault] The offset of an error. */
  #paint(fault) {
    const text = this.input.value;
    const parts = text.length > LONGEST_READ ? [{ text, kind: "other", end: 0 }] : tokens(text);
    const visible = parts.filter((part) => fault !== undefined && part.end > 0 && part.text.trim());
    const faulty = visible.find(({ end }) => end > (fault ?? 0)) ?? visible.at(-1);
    const spans = parts.map((part) => h("span", part === faulty ? "fault" : part.kind, part.text));
    // A last line that is empty takes room only if something stands on it.
    fill(this.#copy, spans, " ");
    this.input.ariaInvalid = String(fault !== undefined);
  }

  /** Where the character at an offset is drawn, in the window. @param {number} offset */
  boxAt(offset) {
    const texts = document.createTreeWalker(this.#copy, NodeFilter.SHOW_TEXT);
    const range = new Range();
    let rest = offset;
    for (let text = texts.nextNode(); text instanceof Text; text = texts.nextNode()) {
      if (rest < text.length) {
        range.setStart(text, rest);
        range.setEnd(text, rest + 1);
        break;
      }
      rest -= text.length;
    }
    return range.getClientRects()[0] ?? this.#copy.getBoundingClientRect();
  }

  /** Replaces a part of the text, as one step of undo. @param {number} start @param {number} end @param {string} text */
  replace(start, end, text) {
    this.input.focus();
    this.input.setSelectionRange(start, end);
    // This is deprecated, but every other way to change the text clears the browser's undo history.
    if (document.execCommand("insertText", false, text)) return;
    this.input.setRangeText(text, start, end, "end");
    this.#paint();
  }

  /** Marks the place that an error names, and puts the caret there. @param {string} message */
  pointAt(message) {
    const [, line, column] = /line (\d+), column (\d+)/.exec(message) ?? [];
    if (!line) return;
    const lines = this.input.value.split("\n").slice(0, Number(line));
    const before = [...(lines.pop() ?? "")].slice(0, Number(column) - 1).join("");
    const offset = [...lines, before].join("\n").length;
    this.#paint(offset);
    this.input.focus();
    this.input.setSelectionRange(offset, offset);
  }
}
