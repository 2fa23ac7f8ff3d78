// The SPARQL editor.

/** @import { View } from "../address.js" */
/** @import { Overview } from "../replies.js" */
import { address, record, setTitle } from "../address.js";
import { get, latest } from "../api.js";
import { button, checkbox, fill, form, h } from "../dom.js";
import { chips, headline } from "../layout.js";
import { awaited, load } from "../loading.js";
import { unlessEmpty } from "../notices.js";
import { Completion } from "./completion.js";
import { Editor } from "./editor.js";
import { exampleQueries, FIRST_QUERY } from "./examples.js";
import { result } from "./result.js";

/** @param {Overview} overview @param {AbortSignal} signal */
async function examples(overview, signal) {
  const choices = exampleQueries(overview, await get("outline", {}, signal)).map(
    ({ title, query }) => ({
      text: title,
      href: address("sparql", { query }),
    }),
  );
  return chips("Example queries", choices);
}

/** @param {string} key @param {string} effect */
function shortcut(key, effect) {
  return h("span", "quiet shortcut", h("kbd", {}, "Ctrl"), " ", h("kbd", {}, key), ` ${effect}`);
}

/** @type {View} */
export function sparqlView(fields, signal) {
  setTitle("SPARQL");
  const [output, nextSignal] = [h("div"), latest(signal)];
  const union = checkbox("Include named graphs", fields.get("graphs") !== "default");
  const run = async () => {
    const [query, own] = [{ query: editor.input.value, union: union.input.checked }, nextSignal()];
    stop.hidden = false;
    await load(output, own, () =>
      result(query, own).catch((error) => {
        if (!own.aborted && editor.input.value === query.query) editor.pointAt(error.message);
        throw error;
      }),
    );
    if (!own.aborted) stop.hidden = true;
  };
  const submit = () => {
    record({ query: editor.input.value, graphs: !union.input.checked && "default" }, "push");
    run();
  };
  const stop = button({ hidden: true }, "Stop", () => {
    nextSignal();
    stop.hidden = true;
    fill(output, h("p", { class: "quiet", role: "status" }, "The query was stopped."));
    editor.input.focus();
  });
  const editor = new Editor(fields.get("query") ?? FIRST_QUERY, submit);
  new Completion(editor, signal);
  const controls = h(
    "div",
    "toolbar",
    h(
      "span",
      "actions",
      h("button", "primary", "Run"),
      stop,
      shortcut("Enter", "runs"),
      shortcut("Space", "completes"),
    ),
    union.element,
  );
  if (fields.has("query")) run();
  return h(
    "div",
    {},
    headline("SPARQL"),
    awaited(signal, () => unlessEmpty((overview) => examples(overview, signal))),
    form({}, submit, editor.element, controls),
    output,
  );
}
