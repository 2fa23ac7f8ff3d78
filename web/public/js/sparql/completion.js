// The list of completions under the editor's caret. Nothing in it is chosen until the user chooses,
// so Enter and Tab keep their usual meaning.

/** @import { Editor } from "./editor.js" */
/** @import { Offer } from "./offers.js" */
/** @import { Place, Role } from "./place.js" */
/** @import { Vocabulary } from "./vocabulary.js" */
import { fill, h } from "../dom.js";
import { counted, figure } from "../numbers.js";
import { LONGEST_READ } from "./editor.js";
import { offersAt } from "./offers.js";
import { vocabularies } from "./vocabulary.js";

const SHOWN = 8;
/** At these places a space opens the list. Elsewhere it takes a letter. @type {Role[]} */
const EAGER = ["prefix", "namespace", "class", "predicate"];

/** An IRI is shown by its host and its end, and in a path by its end alone. @param {Offer} offer */
function shortened({ text, label }) {
  if (!label) return text;
  const steps = text.match(/(?:<[^>]*>|[^/])+/g) ?? [];
  const short = steps.map((step) =>
    step.replace(/<https?:\/\/(?:www\.)?([^/]*)(\/.*)?(\/[^/]+\/?)>/, (_, host, middle, end) =>
      steps.length > 1 ? `<…${end}>` : `<${host}${middle ? "/…" : ""}${end}>`,
    ),
  );
  return short.join(" / ");
}

export class Completion {
  #editor;
  #signal;
  /** @type {Vocabulary | undefined} */
  #vocabulary;
  #isLoadStarted = false;
  /** The caret for which offers are wanted, and whether by Ctrl+Space. @type {{caret: number, isAsked: boolean} | undefined} */
  #wanted;
  /** @type {Place | undefined} */
  #place;
  /** @type {Offer[]} */
  #offers = [];
  #active = -1;
  #list = h("ul", { role: "listbox", id: "completions", "aria-label": "Completions" });
  #count = h("span");
  #keys = h("span", "shortcut");
  #popup = h("div", "completions", this.#list, h("p", {}, this.#count, this.#keys));
  // A text area may not have the role of a combobox, so it cannot say itself that a list has opened.
  #news = h("span", { class: "spoken", "aria-live": "polite" });

  /** @param {Editor} editor @param {AbortSignal} signal */
  constructor(editor, signal) {
    this.#editor = editor;
    this.#signal = signal;
    const { input, element } = editor;
    element.append(this.#popup, this.#news);
    Object.assign(input, { ariaAutoComplete: "list", ariaHasPopup: "listbox" });
    input.setAttribute("aria-controls", this.#list.id);
    input.addEventListener("focus", () => this.#load());
    input.addEventListener("blur", () => this.#close());
    input.addEventListener("input", (event) => this.#onInput(event));
    input.addEventListener("keydown", (event) => this.#onKey(event));
    input.addEventListener("pointerdown", () => this.#close());
    // Some browsers fire this at the text area, from which it bubbles, and others at the document.
    document.addEventListener("selectionchange", () => this.#isAtCaret() || this.#close(), {
      signal,
    });
    window.addEventListener("resize", () => this.#position(), { signal });
    // Keeps the focus in the editor, whose blur would close the list before the click lands.
    this.#popup.addEventListener("mousedown", (event) => event.preventDefault());
    this.#close();
  }

  async #load() {
    if (this.#isLoadStarted) return;
    this.#isLoadStarted = true;
    try {
      for await (const vocabulary of vocabularies(this.#signal)) {
        this.#vocabulary = vocabulary;
        if (this.#wanted && this.#active < 0) this.#update();
      }
    } catch {
      // The editor works without completions, and the next focus tries again.
      this.#isLoadStarted = false;
    }
  }

  #isAtCaret() {
    const { selectionStart, selectionEnd } = this.#editor.input;
    return selectionStart === this.#wanted?.caret && selectionEnd === selectionStart;
  }

  /** @param {boolean} isAsked */
  #open(isAsked) {
    this.#wanted = { caret: this.#editor.input.selectionStart, isAsked };
    this.#update();
  }

  #close() {
    this.#wanted = undefined;
    this.#update();
  }

  /** Typing opens the list, and Backspace keeps it. A paste or an undo closes it. @param {Event} event */
  #onInput(event) {
    const { inputType = "", data = "" } = event instanceof InputEvent ? event : {};
    const isTyped = /^insert(Composition)?Text$/.test(inputType) && data;
    if (isTyped || (inputType === "deleteContentBackward" && this.#wanted)) this.#open(false);
    else this.#close();
  }

  #find() {
    const { value, selectionStart: caret } = this.#editor.input;
    if (!this.#vocabulary || !this.#isAtCaret() || value.length > LONGEST_READ) return;
    const found = offersAt(value, caret, this.#vocabulary);
    if (!found || this.#wanted?.isAsked) return found;
    const { place, offers } = found;
    if (place.typed) {
      const isComplete =
        offers.length === 1 && offers[0]?.text === value.slice(place.start, place.end);
      return isComplete ? undefined : found;
    }
    // Indenting does not open the list, which would take over the arrow keys.
    const isAfterWord = /(\S |[/|^])$/.test(value.slice(Math.max(0, caret - 2), caret));
    return isAfterWord && EAGER.includes(place.role) ? found : undefined;
  }

  #update() {
    const { place, offers = [] } = this.#find() ?? {};
    this.#place = place;
    this.#offers = offers.slice(0, SHOWN);
    const options = this.#offers.map((offer, at) => {
      const label = offer.label && h("bdi", offer.continues ? "quiet" : {}, offer.label);
      const text = h("code", {}, shortened(offer));
      const attributes = { role: "option", id: `${this.#list.id}-${at}`, title: offer.text };
      const option = h("li", attributes, offer.continues ? [text, " ", label] : [label, " ", text]);
      option.addEventListener("click", () => this.#accept(offer));
      return option;
    });
    fill(this.#list, options);
    const count = counted(offers.length, "completion");
    fill(
      this.#count,
      offers.length > SHOWN ? `${SHOWN} of ${figure(offers.length)}. Type to narrow them` : count,
    );
    const news =
      options.length > 0
        ? `${count}. Press the down arrow to choose.`
        : this.#wanted?.isAsked
          ? "No completions."
          : "";
    if (this.#news.textContent !== news) fill(this.#news, news);
    this.#popup.hidden = options.length === 0;
    this.#position();
    this.#activate(-1);
  }

  #position() {
    if (!this.#place) return;
    const frame = this.#editor.element.getBoundingClientRect();
    // A long word may wrap, and the list must not cover the caret's line.
    const { left } = this.#editor.boxAt(this.#place.start);
    const { bottom } = this.#editor.boxAt(this.#editor.input.selectionStart);
    this.#popup.style.setProperty("--x", `${left - frame.left}px`);
    this.#popup.style.setProperty("--y", `${bottom - frame.top}px`);
  }

  /** @param {number} at */
  #activate(at) {
    this.#active = at;
    const [options, { input }] = [[...this.#list.children], this.#editor];
    for (const option of options) option.ariaSelected = String(option === options[at]);
    options[at]?.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (options[at]) input.setAttribute("aria-activedescendant", options[at].id);
    else input.removeAttribute("aria-activedescendant");
    fill(this.#keys, at < 0 ? "↓ chooses, Esc closes" : "Enter takes it, Esc closes");
  }

  /** @param {Offer} offer */
  #accept({ text, continues }) {
    if (!this.#place) return;
    const { start, end, following } = this.#place;
    const gap = !continues && /^[\p{L}\p{N}_:?$<"']/u.test(following) ? " " : "";
    this.#editor.replace(start, end, text + gap);
    if (continues) this.#open(false);
    else this.#close();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.isComposing) return;
    const { key, ctrlKey, metaKey, altKey, shiftKey } = event;
    const [count, active] = [this.#offers.length, this.#offers[this.#active]];
    const isPlain = !(ctrlKey || metaKey || altKey || shiftKey);
    if (key === " " && ctrlKey) this.#open(true);
    else if (isPlain && active && (key === "Enter" || key === "Tab")) this.#accept(active);
    else if (isPlain && count > 0 && key === "ArrowDown")
      this.#activate((this.#active + 1) % count);
    else if (isPlain && active && key === "ArrowUp") this.#activate(this.#active - 1);
    else if (count > 0 && key === "Escape") this.#close();
    else {
      // Offers that are still on their way are no longer wanted either.
      if (key === "Enter" || key === "Escape") this.#close();
      return;
    }
    event.preventDefault();
  }
}
