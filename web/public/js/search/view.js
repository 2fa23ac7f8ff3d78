// The search box, with results as you type.

/** @import { View } from "../address.js" */
/** @import { Asked } from "./results.js" */
import { record, setTitle } from "../address.js";
import { latest } from "../api.js";
import { Combobox, PAUSE } from "../combobox.js";
import { button, fill, form, h } from "../dom.js";
import { load } from "../loading.js";
import { unlessEmpty } from "../notices.js";
import { find, results, tally } from "./results.js";
import { welcome } from "./welcome.js";

const [FIRST_LIMIT, LAST_LIMIT] = [20, 1000];
const FIRST_ROWS = 10;
const INVITATION = "Type a name to look it up, or several to see what joins them.";

class SearchPage {
  input = h("input", { type: "search", "aria-label": "Search", enterkeyhint: "search" });
  #status = h("p", { class: "tally quiet", role: "status" });
  #output = h("div", { class: "results", tabindex: -1 });
  #nextSignal;
  #timer = 0;
  /** All the keystrokes of one query make one entry in the history. */
  #isDraft = false;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.#nextSignal = latest(signal);
    const box = new Combobox(this.input, signal, "text", () => this.#submit());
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
      this.show({ complete: /\S$/.test(this.input.value), reading: null });
    }, PAUSE);
  }

  #submit() {
    clearTimeout(this.#timer);
    this.#record();
    this.#isDraft = false;
    this.show({ complete: false, reading: null });
    // Puts away a keyboard that covers the answers.
    if (matchMedia("(pointer: coarse)").matches) this.input.blur();
  }

  #record() {
    const fields = { q: this.input.value.trim(), limit: null, complete: null, reading: null };
    record(fields, this.#isDraft ? "replace" : "push");
  }

  /** @param {Asked} asked @param {number} limit */
  async #showMore(asked, limit) {
    const rows = this.#output.querySelectorAll(".result tbody tr").length;
    const seen = this.#output.querySelectorAll("article").length;
    record({ limit }, "replace");
    await this.show(asked, limit, rows);
    const cards = this.#output.querySelectorAll("article");
    (cards[seen] ?? cards[seen - 1])?.querySelector("a")?.focus({ preventScroll: true });
  }

  /** @param {Omit<Asked, "q">} manner @param {number} limit The most answers. @param {number} rows */
  show({ complete, reading }, limit = FIRST_LIMIT, rows = FIRST_ROWS) {
    const [q, signal] = [this.input.value.trim(), this.#nextSignal()];
    setTitle(q);
    if (this.element.classList.contains("blank") !== !q) fill(this.#output);
    this.element.classList.toggle("blank", !q);
    if (!q) fill(this.#status);
    return load(this.#output, signal, async () => {
      if (!q) return unlessEmpty(welcome);
      const search = await find({ q, complete, reading }, { limit, rows }, signal).catch(
        (error) => {
          if (!signal.aborted) fill(this.#status);
          throw error;
        },
      );
      const content = await results(search, signal);
      signal.throwIfAborted();
      fill(this.#status, tally(search));
      const hasMore = search.answers.length === limit && limit < LAST_LIMIT;
      const more = () => this.#showMore(search.asked, Math.min(limit * 3, LAST_LIMIT));
      return [content, hasMore && button("more", "More answers", more)];
    });
  }
}

/** @type {View} */
export function searchView(fields, signal) {
  const page = new SearchPage(signal);
  page.input.value = fields.get("q") ?? "";
  page.input.toggleAttribute("data-start", !page.input.value);
  const manner = { complete: fields.has("complete"), reading: fields.get("reading") };
  page.show(manner, Math.min(Number(fields.get("limit")) || FIRST_LIMIT, LAST_LIMIT));
  return page.element;
}
