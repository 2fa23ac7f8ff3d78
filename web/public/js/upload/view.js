// Loads dumps that are dropped on the page or chosen.

/** @import { View } from "../address.js" */
/** @import { LoadReport, Problem } from "../replies.js" */
import { address, go, setTitle } from "../address.js";
import { forgetOverview, takesWrites } from "../api.js";
import { button, checkbox, fill, form, h } from "../dom.js";
import { awaited } from "../loading.js";
import { failureNotice, notice } from "../notices.js";
import { counted, figure, size } from "../numbers.js";
import { upload } from "./transfer.js";

const FORMATS = "N-Triples, N-Quads, Turtle, TriG, RDF/XML or JSON-LD, compressed or not";

/** @param {string} verb @param {Problem[]} found */
function problems(verb, found) {
  return found.map(({ kind, count, samples }) =>
    h(
      "details",
      {},
      h("summary", {}, `${verb} ${figure(count)}: ${kind}`),
      h("pre", {}, samples.join("\n")),
    ),
  );
}

/** @param {LoadReport} report */
function loaded({ statements, triples, repaired, skipped, warnings }) {
  const search = h("a", { href: address("search") }, "Search it");
  return notice(
    `Loaded ${counted(statements, "statement")}`,
    h("p", {}, `The store now holds ${counted(triples, "triple")}. `, search, "."),
    problems("Repaired", repaired),
    problems("Skipped", skipped),
    warnings.map((warning) => h("p", {}, warning)),
  );
}

class Loader {
  #files = h("input", { type: "file", multiple: true, required: true });
  #token = h("input", { type: "password", required: true, autocomplete: "off" });
  #lenient = checkbox("Repair or skip bad statements", false);
  #replace = checkbox("Replace everything in the store", false);
  #output = h("div", { "aria-live": "polite" });
  #fields = h(
    "fieldset",
    {},
    h(
      "label",
      "dropzone",
      h("strong", {}, "Drop files here, or choose them"),
      h("span", "quiet", FORMATS),
      this.#files,
    ),
    h("label", "field", "Token (the server's PATHLOOM_TOKEN)", this.#token),
    this.#lenient.element,
    this.#replace.element,
    h("button", "primary", "Load"),
  );
  element = form("loader", () => this.#submit(), this.#fields, this.#output);

  /** A drop only chooses the files: nothing is sent until the user says so. @param {FileList} files */
  take(files) {
    if (this.#fields.disabled) return;
    this.#files.files = files;
    this.#token.toggleAttribute("data-start", true);
    this.#token.focus();
  }

  async #submit() {
    const [lenient, replace] = [this.#lenient.input.checked, this.#replace.input.checked];
    if (replace && !confirm("Replace everything in the store with these files?")) return;
    const stopper = new AbortController();
    const options = { token: this.#token.value.trim(), lenient, replace };
    this.#fields.disabled = true;
    try {
      const files = [...(this.#files.files ?? [])];
      const report = await upload(files, options, this.#showProgress(stopper), stopper.signal);
      forgetOverview();
      fill(this.#output, loaded(report));
      this.#files.value = "";
      this.#replace.input.checked = false;
    } catch (error) {
      fill(
        this.#output,
        stopper.signal.aborted ? notice("The upload was cancelled") : failureNotice(error),
      );
    }
    this.#fields.disabled = false;
  }

  /** @param {AbortController} stopper @returns {(sent: number, total: number) => void} */
  #showProgress(stopper) {
    const [bar, text] = [
      h("progress", { "aria-label": "Upload" }),
      h("span", { "aria-live": "off" }, "Starting…"),
    ];
    const cancel = button({}, "Cancel", () => stopper.abort());
    fill(this.#output, h("div", "card transfer", bar, h("div", "toolbar", text, cancel)));
    return (sent, total) => {
      Object.assign(bar, { max: total, value: sent });
      fill(text, `Sent ${size(sent)} of ${size(total)}`);
      if (sent < total) return;
      // From here the server finishes the load whatever the page does.
      bar.removeAttribute("value");
      cancel.hidden = true;
      fill(text, `Sent ${size(total)}. Reading and indexing…`);
    };
  }
}

/** There is one for the life of the page, so that an upload goes on behind other views. */
const loader = new Loader();

/** Takes files that are dropped anywhere on the page. */
export function acceptDrops() {
  /** @param {boolean} isOver */
  const highlight = (isOver) => document.body.classList.toggle("dropping", isOver);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", () => highlight(false));
  addEventListener("drop", (event) => {
    highlight(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    loader.take(event.dataTransfer.files);
    go(address("load"));
  });
}

function readOnly() {
  return notice(
    "This server is read-only",
    h(
      "p",
      {},
      "Load a file with ",
      h("code", {}, "pathloom load FILE"),
      ", or start the server so:",
    ),
    h("pre", {}, "PATHLOOM_TOKEN=SECRET pathloom serve --allow-writes"),
  );
}

/** @type {View} */
export function loadView(_, signal) {
  setTitle("Load");
  const content = awaited(signal, async () => ((await takesWrites) ? loader.element : readOnly()));
  return h("div", {}, h("header", "headline", h("h1", {}, "Load data")), content);
}
