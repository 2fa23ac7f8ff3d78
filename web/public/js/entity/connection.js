// "How is this connected to…"

import { address, record } from "../address.js";
import { alternatives } from "../alternatives.js";
import { get, latest } from "../api.js";
import { form, h } from "../dom.js";
import { section } from "../layout.js";
import { load } from "../loading.js";
import { notice } from "../notices.js";
import { nodePicker } from "../picker.js";
import { labelOf } from "../terms.js";
import { routeList } from "../tree/routes.js";

const PAGE = 6;

/** @param {string} from @param {string} to @param {AbortSignal} signal */
async function routes(from, to, signal) {
  /** @param {string} [after] */
  const getPage = (after) =>
    get("paths/between", { from, to, after, limit: PAGE, meaningful: true }, signal);
  const first = await getPage();
  const { to: chosen, to_alternatives: others, labels } = first;
  const advice = first.truncated
    ? "The search gave up before it found one. Try something nearer."
    : "Nothing joins the two in six steps or fewer. Try something nearer.";
  const none = notice("No connection was found", h("p", {}, advice));
  /** @param {string} other */
  const target = (other) => address("entity", { term: from, to: other });
  return section(
    `Connections to ${labelOf(chosen ?? to, labels)}`,
    alternatives({ chosen, others, labels }, target, signal),
    first.routes.length > 0 ? await routeList(first, getPage) : none,
  );
}

/** @param {string} from @param {string} to @param {AbortSignal} signal */
export function connection(from, to, signal) {
  const [output, nextSignal] = [h("div", { "aria-live": "polite" }), latest(signal)];
  /** @param {string} other */
  const show = (other) => {
    const own = nextSignal();
    load(output, own, async () => other && routes(from, other, own));
  };
  const submit = () => {
    record({ to: picker.node() }, "push");
    show(picker.node());
  };
  const picker = nodePicker(
    { label: "How is this connected to…", value: to, hint: "Another name", chosen: submit },
    signal,
  );
  show(to);
  return { question: form("fields", submit, picker.element, h("button", {}, "Connect")), output };
}
