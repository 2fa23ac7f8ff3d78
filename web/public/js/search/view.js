// The search box, with results as you type.

/** @import { View } from "../address.js" */
/** @import { Asked, Steer } from "./asked.js" */
import { record, setTitle } from "../address.js";
import { latest } from "../api.js";
import { Combobox, PAUSE } from "../combobox.js";
import { button, fill, form, h } from "../dom.js";
import { load } from "../loading.js";
import { unlessEmpty } from "../notices.js";
import { askedIn, plainly } from "./asked.js";
import { BoxMarks } from "./box.js";
import { find, results, tally } from "./results.js";
import { welcome } from "./welcome.js";

const [FIRST_LIMIT, LAST_LIMIT] = [20, 1000];
const FIRST_ROWS = 20;
const INVITATION = "Ask a question, or type some names to see what joins them.";

class SearchPage {
  input = h("input", { type: "search", "aria-label": "Search", enterkeyhint: "search" });
  #status = h("p", { class: "tally quiet", role: "status" });
  #output = h("div", { class: "results", tabindex: -1 });
  #marks = new BoxMarks(this.input);
  #nextSignal;
  #timer = 0;
  /** All the keystrokes of one query make one entry in the history. */
  #isDraft = false;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.#nextSignal = latest(signal);
    const box = new Combobox(this.input, signal, "text", () => this.#submit());
    box.element.append(this.#marks.element);
    this.input.placeholder = "Names or a question";
    this.input.addEventListener("input", () => this.#onInput());
    signal.addEventListener("abort", () => clearTimeout(this.#timer));
    this.element = h(
      "div",
      "search",
      h("div", "hero", h("h1", {}, "Find how things connect"), h("p", {}, INVITATION)),
      form({ role: "search" }, () => this.#submit(), box.element, h("button", "primary", "Search")),
      this.#status,
      this.#output,
    );
  }

  #onInput() {
    clearTimeout(this.#timer);
    this.#nextSignal();
    this.#timer = setTimeout(() => {
      this.#record();
      this.#isDraft = true;
      this.show(plainly(this.input.value.trim(), /\S$/.test(this.input.value)));
    }, PAUSE);
  }

  #submit() {
    clearTimeout(this.#timer);
    this.#record();
    this.#isDraft = false;
    this.show(plainly(this.input.value.trim(), false));
    // Puts away a keyboard that covers the answers.
    if (matchMedia("(pointer: coarse)").matches) this.input.blur();
  }

  #record() {
    const fields = { ...plainly(this.input.value.trim(), false), limit: null };
    record(fields, this.#isDraft ? "replace" : "push");
  }

  /** @param {Asked} asked @param {string} key The control that is to have the focus afterwards. */
  async #steer(asked, key) {
    const wasOpen = this.#output.querySelector(".facets")?.hasAttribute("open");
    record({ ...asked, limit: null }, "push");
    this.#isDraft = false;
    this.input.value = asked.q;
    await this.show(asked);
    if (wasOpen !== undefined)
      this.#output.querySelector(".facets")?.toggleAttribute("open", wasOpen);
    const [own, parts] = [key, "parts"].map((wanted) =>
      this.#output.querySelector(`[data-key="${CSS.escape(wanted)}"]`),
    );
    const next = own ?? parts ?? this.input;
    // Whoever has gone on typing keeps the focus.
    if (next instanceof HTMLElement && document.activeElement === document.body) next.focus();
  }

  /** @param {Asked} asked @param {number} limit */
  async #showMore(asked, limit) {
    const seen = this.#output.querySelectorAll("article").length;
    record({ limit }, "replace");
    await this.show(asked, limit);
    const cards = this.#output.querySelectorAll("article");
    (cards[seen] ?? cards[seen - 1])?.querySelector("a")?.focus({ preventScroll: true });
  }

  /** @param {Asked} asked @param {number} limit The most answers. */
  show(asked, limit = FIRST_LIMIT) {
    const [{ q }, signal] = [asked, this.#nextSignal()];
    setTitle(q);
    if (this.element.classList.contains("blank") !== !q) fill(this.#output);
    this.element.classList.toggle("blank", !q);
    this.#marks.show([]);
    if (!q) fill(this.#status);
    return load(this.#output, signal, async () => {
      if (!q) return unlessEmpty(welcome);
      const search = await find(asked, { limit, rows: FIRST_ROWS }, signal).catch((error) => {
        if (!signal.aborted) fill(this.#status);
        throw error;
      });
      /** @type {Steer} */
      const steer = (changes, key) => this.#steer({ ...search.asked, ...changes }, key);
      const content = await results(search, steer, signal);
      signal.throwIfAborted();
      fill(this.#status, tally(search));
      this.#marks.show(search.view?.pieces ?? []);
      const hasMore =
        search.view?.form !== "table" && search.answers.length === limit && limit < LAST_LIMIT;
      const more = () => this.#showMore(search.asked, Math.min(limit * 3, LAST_LIMIT));
      return h("div", {}, content, hasMore && button("more", "More answers", more));
    });
  }
}

/** @type {View} */
export function searchView(fields, signal) {
  const [page, asked] = [new SearchPage(signal), askedIn(fields)];
  page.input.value = asked.q;
  page.input.toggleAttribute("data-start", !page.input.value);
  const limit = Math.min(Number(fields.get("limit")) || FIRST_LIMIT, LAST_LIMIT);
  page.show({ ...asked, q: asked.q.trim() }, limit);
  return page.element;
}
