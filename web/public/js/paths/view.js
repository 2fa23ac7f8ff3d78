// The paths through a node or of a template, and where to start without either.

/** @import { View } from "../address.js" */
/** @import { NodePaths, Stats } from "../replies.js" */
import { address, go, setTitle } from "../address.js";
import { alternatives } from "../alternatives.js";
import { get } from "../api.js";
import { form, h } from "../dom.js";
import { chip, section, tabs } from "../layout.js";
import { awaited, pager } from "../loading.js";
import { noteOn } from "../notes.js";
import { notice, unlessEmpty } from "../notices.js";
import { counted } from "../numbers.js";
import { nodePicker } from "../picker.js";
import { isLiteral, labelOf, termLink } from "../terms.js";
import { drawPath } from "../tree/route.js";
import { frame } from "./frame.js";
import { PAGE, pathList, ROWS } from "./list.js";
import { templateName, templateRanking } from "./templates.js";

const JUNCTIONS = 24;
/** The paths that start at a node are sifted from those through it, in pages this large. */
const [SIFTED, SIFTINGS] = [500, 10];
const PARTS = new Map([
  ["", { tab: "Through it", phrase: "through" }],
  ["start", { tab: "Starting at it", phrase: "starting at" }],
  ["end", { tab: "Ending at it", phrase: "ending at" }],
]);

/**
 * @param {string} node @param {string | undefined} after @param {AbortSignal} signal
 * @param {number} tries @returns {Promise<NodePaths>}
 */
async function startingAt(node, after, signal, tries = SIFTINGS) {
  const page = await get("paths/node", { node, after, limit: SIFTED }, signal);
  const paths = page.paths.filter(({ nodes }) => nodes[0] === page.node);
  if (paths.length > 0 || !page.next || tries === 1) return { ...page, paths };
  return startingAt(node, page.next, signal, tries - 1);
}

/** @param {string} id @param {AbortSignal} signal */
async function cameBy(id, signal) {
  const path = await get("paths/show", { id }, signal);
  const picture = drawPath(path, path.labels, path.nodes.slice(-1));
  return section("Following on from", h("div", "card", picture));
}

/**
 * Keywords choose a name's literal, where a person means the thing that has the name.
 * @param {string} words @param {AbortSignal} signal
 */
async function meant(words, signal) {
  const found = await get("paths/node", { node: words, limit: ROWS }, signal);
  const named = found.paths.filter(({ predicates }) => noteOn(predicates.at(-1) ?? "").naming);
  const isName = isLiteral(found.node) && !words.startsWith('"');
  const owners = isName ? named.flatMap(({ nodes }) => nodes.slice(-2, -1)) : [];
  const best = owners.length > 0 ? owners : [found.node];
  const [chosen = found.node, ...others] = new Set([...best, ...found.alternatives]);
  return { chosen, others, labels: found.labels };
}

/** @param {string} words @param {string} part @param {AbortSignal} signal */
async function ofWords(words, part, signal) {
  const reading = await meant(words, signal);
  return [
    alternatives(reading, (other) => address("paths", { node: other, part }), signal),
    ...(await ofNode(reading.chosen, part, signal)),
  ];
}

/** @param {string} node @param {string} part @param {AbortSignal} signal */
async function ofNode(node, part, signal) {
  /** @param {string} [after] */
  const getPage = (after) =>
    part === "start"
      ? startingAt(node, after, signal)
      : get(part === "end" ? "paths/final" : "paths/node", { node, after, limit: PAGE }, signal);
  const first = await getPage();
  const { labels, paths, next } = first;
  const phrase = PARTS.get(part)?.phrase ?? "through";
  setTitle(`Paths ${phrase} ${labelOf(first.node, labels)}`);
  const total =
    part === "start" ? !next && counted(paths.length, "path") : counted(first.total, "path");
  const title = h("h2", {}, `${total || "Paths"} ${phrase} `, termLink(first.node, labels));
  const parts = tabs(
    "Which paths",
    [...PARTS].map(([own, { tab }]) => ({
      text: tab,
      href: address("paths", { node: first.node, part: own }),
      isCurrent: own === part,
    })),
  );
  const none = notice("There is no such path", h("p", {}, "Look at the paths through it instead."));
  return [
    h("div", "headline", title, parts),
    paths.length > 0 || next ? pathList(first, getPage, [first.node]) : none,
  ];
}

/** @param {string} template @param {AbortSignal} signal */
async function ofTemplate(template, signal) {
  /** @param {string} [after] */
  const getPage = (after) => get("paths/list", { template, after, limit: ROWS }, signal);
  const first = await getPage();
  const name = templateName(first.paths[0]?.predicates ?? [], first.labels);
  const title = h("h2", {}, `${counted(first.total, "path")} of the template `, name);
  return [h("div", "headline", title), pathList(first, getPage, [])];
}

/** @param {AbortSignal} signal */
async function junctions(signal) {
  const list = h("ul", "chips");
  /** @param {string} [after] */
  const add = async (after) => {
    const page = await get("paths/junctions", { after, limit: JUNCTIONS }, signal);
    for (const node of page.nodes) {
      list.append(chip({ text: labelOf(node, page.labels), href: address("paths", { node }) }));
    }
    return page.next;
  };
  const more = pager("More junctions", await add(), add);
  const purpose = h("p", "quiet", "Paths are cut at these nodes, and others follow on from them.");
  return section("Junctions", purpose, list, more);
}

/** @param {Stats} stats @param {AbortSignal} signal */
async function startingPoints(stats, signal) {
  const purpose = h("p", "quiet", "A template is the sequence of links along a path.");
  const templates = section("Commonest templates", purpose, await templateRanking(signal));
  return h("div", "columns", templates, stats.junctions > 0 && (await junctions(signal)));
}

/** @type {View} */
export function pathsView(fields, signal) {
  setTitle("Paths");
  const [node, template, via] = ["node", "template", "via"].map((name) => fields.get(name));
  const submit = () => go(address("paths", { node: picker.node() }));
  const picker = nodePicker(
    { label: "Paths through", value: node ?? "", hint: "A name or a value", chosen: submit },
    signal,
  );
  const content = () => {
    if (node) return ofWords(node, fields.get("part") ?? "", signal);
    if (template) return ofTemplate(template, signal);
    return unlessEmpty(({ stats }) => startingPoints(stats, signal));
  };
  return frame(
    "paths",
    "A path is a chain of facts, followed from where it starts until it ends.",
    form("fields", submit, picker.element, h("button", "primary", "Show paths")),
    via && awaited(signal, () => cameBy(via, signal)),
    awaited(signal, content),
  );
}
