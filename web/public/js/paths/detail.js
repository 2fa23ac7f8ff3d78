// One path: its cells, its cuts, what it shares with another, and the paths that cross it.

/** @import { View } from "../address.js" */
/** @import { PathCells } from "../replies.js" */
/** @import { Content } from "../dom.js" */
import { address, record, setTitle } from "../address.js";
import { get, latest } from "../api.js";
import { button, h, joined } from "../dom.js";
import { headline, section, table } from "../layout.js";
import { awaited, load } from "../loading.js";
import { counted } from "../numbers.js";
import { labelOf, termLink } from "../terms.js";
import { drawPath } from "../tree/route.js";
import { followOn, PAGE, pathList } from "./list.js";
import { matrix } from "./matrix.js";
import { templateName } from "./templates.js";

/** @param {PathCells} path @param {string[]} stressed @param {Content} [action] */
function picture(path, stressed, action) {
  const href = address("paths", { template: path.template });
  const template = h("a", { href }, templateName(path.predicates, path.labels));
  const actions = h("span", "actions", followOn(path), action);
  const footer = h("footer", {}, h("span", {}, "Template: ", template), actions);
  return h("div", "card", drawPath(path, path.labels, stressed), footer);
}

/** @param {string} id @param {string} node @param {string} keep @param {AbortSignal} signal */
async function cut(id, node, keep, signal) {
  const part = await get("paths/cut", { id, node, keep }, signal);
  const title = `The part ${keep === "before" ? "up to" : "from"} ${labelOf(part.node, part.labels)}`;
  return [h("h3", {}, title), drawPath(part, part.labels, [part.node])];
}

/** @param {PathCells} path @param {URLSearchParams} fields @param {AbortSignal} signal */
function cutter({ id, cells, labels }, fields, signal) {
  const [output, nextSignal] = [h("div", { "aria-live": "polite" }), latest(signal)];
  const body = h("tbody");
  /** @param {string | null} node @param {string} keep */
  const show = (node, keep) => {
    for (const one of body.querySelectorAll("button")) {
      one.ariaPressed = String(one.value === `${keep} ${node}`);
    }
    const own = nextSignal();
    load(output, own, async () => node && cut(id, node, keep, own));
  };
  /** @param {string} text @param {string} node @param {string} keep */
  const choice = (text, node, keep) =>
    button({ class: "step", value: `${keep} ${node}` }, text, () => {
      record({ cut: node, keep }, "push");
      show(node, keep);
    });
  for (const { node, position } of cells) {
    const choices = [choice("Up to here", node, "before"), choice("From here", node, "after")];
    const contents = [String(position), termLink(node, labels), h("span", "steps", choices)];
    body.append(
      h(
        "tr",
        {},
        contents.map((content) => h("td", {}, content)),
      ),
    );
  }
  show(fields.get("cut"), fields.get("keep") ?? "before");
  return section(
    "Cut it",
    h("div", "card cutter", table(["Position", "Node", "Keep"], body), output),
  );
}

/** @param {PathCells} path @param {AbortSignal} signal */
async function crossing({ id, nodes }, signal) {
  /** @param {string} [after] */
  const getPage = (after) => get("paths/intersecting", { id, after, limit: PAGE }, signal);
  const first = await getPage();
  const title = `It shares a node with ${counted(first.total, "other path")}`;
  return section(title, first.total > 0 && pathList(first, getPage, nodes));
}

/** @param {string} id @param {string} other @param {AbortSignal} signal */
async function intersection(id, other, signal) {
  const [{ nodes, labels }, ...paths] = await Promise.all([
    get("paths/intersect", { id, other }, signal),
    get("paths/show", { id }, signal),
    get("paths/show", { id: other }, signal),
  ]);
  const links = joined(
    nodes.map((node) => termLink(node, labels)),
    ", ",
  );
  const verdict =
    nodes.length > 0
      ? [`They share ${counted(nodes.length, "node")}: `, links]
      : "They share no node.";
  const pictures = paths.map((path) =>
    picture(path, nodes, h("a", { href: address("path", { id: path.id }) }, "Open")),
  );
  const columns = paths.map((path) => [path]);
  const slice = matrix(columns, { ...paths[0].labels, ...paths[1].labels }, nodes);
  return [h("p", "lede", verdict), pictures, slice];
}

/** @type {View} */
export function pathView(fields, signal) {
  const [id, other] = [fields.get("id") ?? "", fields.get("other")];
  const title = other ? "Where two paths meet" : "One path";
  setTitle(title);
  const content = awaited(signal, async () => {
    if (other) return intersection(id, other, signal);
    const path = await get("paths/show", { id }, signal);
    return [
      picture(path, []),
      cutter(path, fields, signal),
      awaited(signal, () => crossing(path, signal)),
    ];
  });
  return h("div", {}, headline(title), content);
}
