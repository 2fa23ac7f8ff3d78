// One group of answers: a title, a picture, a table, and what the words matched.

/** @import { Group, Member } from "./shapes.js" */
import { address } from "../address.js";
import { fill, h, joined } from "../dom.js";
import { noteOn } from "../notes.js";
import { snippet } from "../snippet.js";
import { isLiteral, labelOf, termLink } from "../terms.js";
import { foundPlaces } from "./columns.js";
import { excerpt } from "./marking.js";
import { drawAnswer, nodeName } from "./picture.js";
import { nodesOf } from "./shapes.js";
import { answerTable } from "./table.js";

/**
 * What the cards of one result share.
 * @typedef {object} Setting
 * @property {Set<string>} namesakes The entities that share their label with another.
 * @property {AbortSignal} signal
 */

/** The most names in a title. */
const NAMES = 3;

/** Names what was found. @param {Group} group @param {boolean} hasLinks */
function title(group, hasLinks) {
  const places = foundPlaces(group);
  const names = new Map(
    group.flatMap((member) =>
      nodesOf(member.tree)
        .filter((_, at) => places.includes(at))
        .map(({ term }) => [term, excerpt(labelOf(term, member.answer.labels), "")]),
    ),
  );
  const distinct = [...Map.groupBy(names.keys(), (term) => names.get(term))].slice(0, NAMES);
  const shown = distinct.map(([name, [term = ""]]) =>
    isLiteral(term) || !hasLinks ? h("bdi", {}, name) : termLink(term, {}, name),
  );
  const rest = names.size - shown.length;
  return [joined(shown, " · "), rest > 0 && h("span", "rest", ` and ${rest} more`)];
}

/** @param {Member} member */
function reading({ answer, tree }) {
  const { matches, unmatched, triples, labels } = answer;
  const parts = matches.map(({ words, term, kind }) => {
    const [, predicate] = triples.find(([, , o]) => o === term && isLiteral(o)) ?? [];
    const owner = nodesOf(tree).find(({ names }) => names.some(([, , name]) => name === term));
    const label = labelOf(owner?.term ?? term, labels);
    const meaning = {
      class: `any ${label}`,
      predicate: `the link “${label}”`,
      value: predicate && !owner ? `the ${labelOf(predicate, labels)}` : label,
    }[kind];
    return h("li", {}, h("q", { dir: "auto" }, words), " → ", h("bdi", {}, meaning));
  });
  const missing = joined(
    unmatched.map((word) => h("s", { dir: "auto" }, word)),
    " ",
  );
  const attributes = { class: "reading", "aria-label": "What the words matched" };
  return h("ul", attributes, parts, missing.length > 0 && h("li", "missing", "Missing: ", missing));
}

/** @param {Group} group @param {number} rows The rows shown at first. @param {Setting} setting */
export function answerCard(group, rows, setting) {
  const [first] = group;
  const [picture, words] = [h("div", "picture"), h("div", {}, reading(first))];
  /** @param {Member} member */
  const draw = (member) => {
    fill(picture, drawAnswer(member.tree, member.answer));
    fill(words, reading(member));
    picture.scrollIntoView({ block: "nearest" });
  };
  const { tree, answer } = first;
  const isLone = tree.branches.length === 0;
  const href = address("sparql", { query: answer.sparql });
  const footer = h("footer", {}, words, h("a", { href }, "Open as SPARQL"));
  if (isLone && group.length === 1) {
    const kind = noteOn(tree.term).kind;
    const name = h("h3", {}, nodeName(tree, answer), " ", h("bdi", "tag", kind));
    return h("article", "answer card", name, snippet(tree.term, setting.signal), footer);
  }
  fill(picture, !isLone && drawAnswer(tree, answer));
  const others = group.length > 1 && answerTable(group, rows, setting, isLone ? null : draw);
  // Without a picture the rows are the whole answer, and a title in view would repeat them.
  const heading = h("h3", isLone ? "spoken" : {}, title(group, !isLone));
  return h("article", `answer card${isLone ? " lone" : ""}`, heading, picture, others, footer);
}
