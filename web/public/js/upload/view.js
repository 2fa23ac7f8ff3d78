// Loads dumps that are dropped on the page or chosen.

/** @import { View } from "../address.js" */
import { setTitle } from "../address.js";
import { Failure, forgetOverview, takesWrites } from "../api.js";
import { button, checkbox, fill, form, h } from "../dom.js";
import { headline } from "../layout.js";
import { awaited } from "../loading.js";
import { failureNotice, notice } from "../notices.js";
import { size } from "../numbers.js";
import { loadReport } from "./report.js";
import { upload } from "./transfer.js";

const FORMATS = "N-Triples, N-Quads, Turtle, TriG, RDF/XML or JSON-LD, compressed or not";

/** @param {unknown} error */
function refusal(error) {
  const isUnread = error instanceof Failure && error.kind === "invalid";
  // The server's advice names its parameters, and this form has a box for only one.
  if (isUnread) {
    error.message = error.message
      .replaceAll("Use lenient=true", "Tick “Repair or skip bad statements”")
      .replaceAll("lenient=true", "“Repair or skip bad statements”")
      .replace(/the parameter `(\w+)`/g, "--$1, on the command line")
      .replace(/\b(format|encoding)=/g, "--$1 ");
  }
  const element = failureNotice(error);
  if (isUnread) element.append(h("p", {}, "Nothing was loaded, and the store is as it was."));
  return element;
}

class Loader {
  #files = h("input", { type: "file", multiple: true, required: true });
  #token = h("input", { type: "password", required: true, autocomplete: "off" });
  #lenient = checkbox("Repair or skip bad statements", false);
  #replace = checkbox("Replace everything in the store", false);
  #output = h("div", { "aria-live": "polite", tabindex: -1 });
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

  /** A drop only chooses the files: nothing is sent until the user says so. @param {File[]} files */
  take(files) {
    if (this.#fields.disabled) return;
    const transfer = new DataTransfer();
    for (const file of files) transfer.items.add(file);
    this.#files.files = transfer.files;
    fill(this.#output);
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
      fill(this.#output, loadReport(report));
      this.#files.value = "";
      this.#replace.input.checked = false;
    } catch (error) {
      fill(
        this.#output,
        stopper.signal.aborted ? notice("The upload was cancelled") : refusal(error),
      );
    }
    this.#fields.disabled = false;
    // The focus was lost when its button was disabled, and on a phone the outcome is out of sight.
    this.#output.focus();
  }

  /** @param {AbortController} stopper @returns {(sent: number, total: number) => void} */
  #showProgress(stopper) {
    const [bar, text] = [
      h("progress", { "aria-label": "Upload" }),
      h("span", { "aria-live": "off" }, "Starting…"),
    ];
    const cancel = button({}, "Cancel", () => stopper.abort());
    fill(this.#output, h("div", "card transfer", bar, h("div", "toolbar", text, cancel)));
    cancel.focus();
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
export const loader = new Loader();

function readOnly() {
  return notice(
    "This server is read-only",
    h("p", {}, "Load the file from a terminal:"),
    h("pre", {}, "pathloom load FILE"),
    h("p", {}, "Or start the server so that it takes uploads:"),
    h("pre", {}, "PATHLOOM_TOKEN=SECRET pathloom serve --allow-writes"),
  );
}

/** @type {View} */
export function loadView(_, signal) {
  setTitle("Load");
  const content = awaited(signal, async () => ((await takesWrites) ? loader.element : readOnly()));
  return h("div", {}, headline("Load data"), content);
}
