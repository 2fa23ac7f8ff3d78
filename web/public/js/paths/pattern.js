// The routes that match a path pattern.

/** @import { View } from "../address.js" */
import { address, go, setTitle } from "../address.js";
import { get } from "../api.js";
import { form, h, section } from "../dom.js";
import { awaited } from "../loading.js";
import { notice } from "../notices.js";
import { nodePicker } from "../picker.js";
import { textOf } from "../terms.js";
import { routeList } from "../tree/route.js";
import { frame } from "./frame.js";

const [PAGE, EXAMPLES] = [10, 6];
const SYNTAX = [
  ["a/b", "a, then b"],
  ["a|b", "a or b"],
  ["^a", "a, backward"],
  ["a+", "a, once or more"],
  ["a*", "a, any number of times"],
  ["a?", "a, or nothing"],
  ["!a", "any link but a"],
];

/** A step by its local name, if that is a plain word. @param {string} predicate */
function step(predicate) {
  return /[#/]([A-Za-z]\w+)$/.exec(textOf(predicate))?.[1] ?? predicate;
}

/** @param {AbortSignal} signal */
async function examples(signal) {
  const { templates } = await get("paths/templates", { limit: 50 }, signal);
  const patterns = templates.flatMap(({ predicates }) => {
    const [first, second] = predicates.map(step);
    return second ? [`${first}/${second}`, `${first}/^${first}`] : [`${first}`];
  });
  const items = [...new Set(patterns)].slice(0, EXAMPLES).map((pattern) => {
    const link = h("a", { class: "chip", href: address("pattern", { pattern }) }, pattern);
    return h("li", {}, link);
  });
  return items.length > 0 && section("Patterns in this graph", h("ul", "chips", items));
}

/** @param {{from: string, pattern: string, to: string}} query @param {AbortSignal} signal */
async function matches({ from, pattern, to }, signal) {
  const fields = { from: from || "?", pattern, to: to || "?", limit: PAGE };
  /** @param {string} [after] */
  const getPage = (after) => get("paths/match", { ...fields, after }, signal);
  const first = await getPage();
  if (first.routes.length > 0) return section("Routes", routeList(first, getPage));
  const advice = "Leave an end open, or put ^ before a link to follow it backward.";
  return notice("No route matches", h("p", {}, advice));
}

/** @type {View} */
export function patternView(fields, signal) {
  const [from = "", pattern = "", to = ""] = ["from", "pattern", "to"].map(
    (name) => fields.get(name) ?? "",
  );
  setTitle(pattern || "Path patterns");
  const start = nodePicker({ label: "From", value: from, hint: "Anything" }, signal);
  const end = nodePicker({ label: "To", value: to, hint: "Anything" }, signal);
  const steps = h("input", {
    type: "text",
    class: "code",
    value: pattern,
    required: true,
    spellcheck: "false",
    autocapitalize: "off",
  });
  const submit = () =>
    go(address("pattern", { from: start.node(), pattern: steps.value, to: end.node() }));
  const key = SYNTAX.map(([sign, meaning]) => h("li", {}, h("code", {}, sign), " ", meaning));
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
    h("ul", { class: "syntax quiet", "aria-label": "Syntax" }, key),
    awaited(signal, () => (pattern ? matches({ from, pattern, to }, signal) : examples(signal))),
  );
}
