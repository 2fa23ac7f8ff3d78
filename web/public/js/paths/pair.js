// The choice of two paths in a list, to intersect them.

import { address } from "../address.js";
import { fill, h } from "../dom.js";

export class Pair {
  tray = h("div", { class: "tray", role: "status" });
  /** @type {string[]} */
  #chosen = [];
  #list;

  /** @param {HTMLElement} list What holds the checkboxes. */
  constructor(list) {
    this.#list = list;
  }

  /** @param {string} path @param {string} name */
  checkbox(path, name) {
    const checked = this.#chosen.includes(path);
    const box = h("input", { type: "checkbox", value: path, checked, "aria-label": name });
    box.addEventListener("change", () => this.#choose(path, box.checked));
    return box;
  }

  /** A third choice takes the place of the first. @param {string} path @param {boolean} isChosen */
  #choose(path, isChosen) {
    const others = this.#chosen.filter((id) => id !== path);
    this.#chosen = isChosen ? [...others.slice(-1), path] : others;
    for (const box of this.#list.querySelectorAll("input")) {
      box.checked = this.#chosen.includes(box.value);
    }
    const [id, other] = this.#chosen;
    const href = address("path", { id, other });
    const link = h("a", { class: "button primary", href }, "Intersect");
    fill(this.tray, other ? ["Two paths chosen", link] : id && "Choose one more path to intersect");
  }
}
