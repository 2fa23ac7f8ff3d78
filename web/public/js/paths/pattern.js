// The routes that match a path pattern.

/** @import { View } from "../address.js" */
import { address, go, setTitle } from "../address.js";
import { alternatives } from "../alternatives.js";
import { get } from "../api.js";
import { form, h } from "../dom.js";
import { section } from "../layout.js";
import { awaited } from "../loading.js";
import { notice, unlessEmpty } from "../notices.js";
import { nodePicker } from "../picker.js";
import { routeList } from "../tree/routes.js";
import { frame } from "./frame.js";
import { examplePatterns, linkButtons, syntaxKey } from "./steps.js";

const PAGE = 10;

/** @param {{from: string, pattern: string, to: string}} query @param {AbortSignal} signal */
async function matches(query, signal) {
  /** @param {string} [after] */
  const getPage = (after) => get("paths/match", { ...query, after, limit: PAGE }, signal);
  const first = await getPage();
  /** @param {"from" | "to"} end */
  const meanings = (end) =>
    alternatives(
      { chosen: first[end], others: first[`${end}_alternatives`], labels: first.labels },
      (other) => address("pattern", { ...query, [end]: other }),
      signal,
    );
  const advice = "Leave an end open, or put ^ before a link to follow it backward.";
  const none = notice("No route matches", h("p", {}, advice));
  const routes = first.routes.length > 0 ? await routeList(first, getPage) : none;
  return section("Routes", meanings("from"), meanings("to"), routes);
}

/** @type {View} */
export function patternView(fields, signal) {
  const [from = "", pattern = "", to = ""] = ["from", "pattern", "to"].map(
    (name) => fields.get(name) ?? "",
  );
  setTitle(pattern || "Path patterns");
  const start = nodePicker({ label: "From", value: from, hint: "Anything" }, signal);
  const end = nodePicker({ label: "To", value: to, hint: "Anything" }, signal);
  const typing = { spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
  const steps = h("input", { type: "text", class: "code", required: true, ...typing });
  // Unlike the attribute, this leaves the caret at the end.
  steps.value = pattern;
  const submit = () =>
    go(address("pattern", { from: start.node(), pattern: steps.value, to: end.node() }));
  const content = () =>
    pattern ? matches({ from, pattern, to }, signal) : examplePatterns(signal);
  return frame(
    "pattern",
    "Name the links to follow, and see every route that follows them.",
    form(
      "fields",
      submit,
      start.element,
      h("label", "field", "Pattern", steps),
      end.element,
      h("button", "primary", "Run"),
    ),
    syntaxKey(),
    awaited(signal, () => linkButtons(steps, signal)),
    awaited(signal, () => unlessEmpty(content)),
  );
}
