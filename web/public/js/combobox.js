// A text field that suggests names from the graph, and in a query also its kinds and relations.

/** @import { Replies } from "./replies.js" */
import { get, latest } from "./api.js";
import { fill, h } from "./dom.js";
import { labelOf } from "./terms.js";

/** @typedef {{text: string, term: string, note: string | null}} Suggestion */

/** The most names, and the most kinds and relations that stand before them. */
const [SUGGESTIONS, COMPLETIONS] = [6, 3];
/** The pause in typing, in milliseconds, after which the server is asked. */
export const PAUSE = 25;

let made = 0;

export class Combobox {
  /** @type {Suggestion[]} */
  #suggestions = [];
  #active = -1;
  #timer = 0;
  #nextSignal;
  #choose;
  #distinctBy;
  #list = h("ul", { role: "listbox", id: `suggestions-${++made}`, "aria-label": "Suggestions" });

  /**
   * @param {HTMLInputElement} input @param {AbortSignal} signal
   * @param {"text" | "term"} distinctBy Suggestions that agree in this are shown once.
   * @param {(chosen: Suggestion) => void} choose
   */
  constructor(input, signal, distinctBy, choose) {
    this.input = input;
    this.element = h("div", "combobox", input, this.#list);
    this.#nextSignal = latest(signal);
    this.#choose = choose;
    this.#distinctBy = distinctBy;
    Object.assign(input, { role: "combobox", ariaAutoComplete: "list", autocomplete: "off" });
    Object.assign(input, { spellcheck: false, autocapitalize: "off", dir: "auto" });
    input.setAttribute("aria-controls", this.#list.id);
    input.addEventListener("input", () => this.#onInput());
    input.addEventListener("keydown", (event) => this.#onKey(event));
    input.addEventListener("blur", () => this.close());
    // Keeps the focus in the field, whose blur would close the list before the click lands.
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
    this.close();
  }

  close() {
    clearTimeout(this.#timer);
    this.#nextSignal();
    this.#show([]);
  }

  #onInput() {
    if (!this.input.value.trim()) return this.close();
    clearTimeout(this.#timer);
    this.#activate(-1);
    const [q, signal] = [this.input.value, this.#nextSignal()];
    // The field works without suggestions, and whatever it submits to reports its own failure.
    const ask = () =>
      get("suggest", { q, limit: SUGGESTIONS }, signal).then(
        (reply) => this.#show(this.#offers(reply, /\s$/.test(q))),
        () => signal.aborted || this.#show([]),
      );
    this.#timer = setTimeout(ask, PAUSE);
  }

  /** @param {Replies["suggest"]} reply @param {boolean} isBetweenWords @returns {Suggestion[]} */
  #offers({ suggestions, completions, labels }, isBetweenWords) {
    const names = suggestions.map(({ text, term, class: kind }) => ({
      text,
      term,
      note: kind && labelOf(kind, labels),
    }));
    if (this.#distinctBy === "term") return names;
    const words = completions.map(({ text, sort }) => ({
      text,
      term: "",
      note: sort === "kind" ? "kind of thing" : "relation",
    }));
    return [...words.slice(0, isBetweenWords ? undefined : COMPLETIONS), ...names];
  }

  /** @param {Suggestion[]} found */
  #show(found) {
    const keys = found.map((suggestion) => suggestion[this.#distinctBy]);
    this.#suggestions = found.filter((one, at) => keys.indexOf(one[this.#distinctBy]) === at);
    const options = this.#suggestions.map((suggestion, at) => {
      const kind = suggestion.note && h("bdi", "kind", suggestion.note);
      const attributes = { role: "option", id: `${this.#list.id}-${at}` };
      const option = h("li", attributes, h("bdi", {}, suggestion.text), " ", kind);
      option.addEventListener("click", () => this.#accept(suggestion));
      return option;
    });
    fill(this.#list, options);
    this.#list.hidden = options.length === 0;
    this.input.ariaExpanded = String(options.length > 0);
    this.#activate(-1);
  }

  /** @param {number} at */
  #activate(at) {
    this.#active = at;
    const options = [...this.#list.children];
    for (const option of options) option.ariaSelected = String(option === options[at]);
    options[at]?.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (options[at]) this.input.setAttribute("aria-activedescendant", options[at].id);
    else this.input.removeAttribute("aria-activedescendant");
  }

  /** @param {Suggestion} suggestion */
  #accept(suggestion) {
    this.input.value = suggestion.text;
    this.close();
    this.#choose(suggestion);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.isComposing) return;
    // The field itself, at -1, is one of the stops.
    const [stops, active] = [this.#suggestions.length + 1, this.#suggestions[this.#active]];
    if (event.key === "Enter" && !active) return this.close();
    if (stops === 1) return;
    if (event.key === "ArrowDown") this.#activate(((this.#active + 2) % stops) - 1);
    else if (event.key === "ArrowUp") this.#activate(((this.#active + stops) % stops) - 1);
    else if (event.key === "Escape") this.close();
    else if (event.key === "Enter" && active) this.#accept(active);
    else return;
    event.preventDefault();
  }
}
