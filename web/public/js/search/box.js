// Marks the words that were not used, in the search box. A field cannot style a part of its text,
// so an unseen copy of the text lies over it, and draws the marks.

/** @import { Piece } from "../replies.js" */
import { fill, h } from "../dom.js";

export class BoxMarks {
  #line = h("span");
  element = h("div", { class: "box-marks", "aria-hidden": "true", dir: "auto" }, this.#line);
  #input;

  /** @param {HTMLInputElement} input */
  constructor(input) {
    this.#input = input;
    input.addEventListener("input", () => fill(this.#line));
    for (const type of ["scroll", "keyup", "pointerup", "blur"]) {
      input.addEventListener(type, () => requestAnimationFrame(() => this.#follow()));
    }
  }

  /** @param {Piece[]} pieces */
  show(pieces) {
    const [{ value }, whole] = [this.#input, pieces.map(({ text }) => text).join("")];
    const marked = pieces.map(({ text, unused }) => (unused ? h("span", "unused", text) : text));
    const lead = value.slice(0, value.length - value.trimStart().length);
    fill(this.#line, value.trim() === whole && [lead, marked]);
    this.#follow();
  }

  #follow() {
    this.#line.style.translate = `${-this.#input.scrollLeft}px`;
  }
}
