// "How is this connected to…"

import { address, record } from "../address.js";
import { get, latest } from "../api.js";
import { form, h, section } from "../dom.js";
import { load } from "../loading.js";
import { notice } from "../notices.js";
import { alternatives, nodePicker } from "../picker.js";
import { routeList } from "../tree/route.js";

const PAGE = 5;

/** @param {string} from @param {string} to @param {AbortSignal} signal */
async function routes(from, to, signal) {
  /** @param {string} [after] */
  const getPage = (after) => get("paths/between", { from, to, after, limit: PAGE }, signal);
  const first = await getPage();
  const none = notice(
    "No connection was found",
    h("p", {}, "Nothing joins the two in six steps or fewer. Try something nearer."),
  );
  return [
    alternatives(first.to_alternatives, first.labels, (other) =>
      address("entity", { term: from, to: other }),
    ),
    first.routes.length > 0 ? routeList(first, getPage) : none,
  ];
}

/** @param {string} from @param {string} to @param {AbortSignal} signal */
export function connection(from, to, signal) {
  const [output, nextSignal] = [h("div", { "aria-live": "polite" }), latest(signal)];
  /** @param {string} other */
  const show = (other) => {
    const own = nextSignal();
    return load(output, own, async () => other && routes(from, other, own));
  };
  const submit = () => {
    record({ to: picker.node() }, "push");
    show(picker.node());
  };
  const picker = nodePicker(
    { label: "How is this connected to…", value: to, hint: "Another name", chosen: submit },
    signal,
  );
  const fields = form("fields", submit, picker.element, h("button", "primary", "Connect"));
  const element = section("Connections", fields, output);
  show(to).then(() => to && element.scrollIntoView({ block: "nearest" }));
  return element;
}
