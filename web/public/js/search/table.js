// The answers of one shape, a row each. Nodes that are the same in all of them are left to the
// picture.

/** @import { Group, Member } from "./shapes.js" */
/** @import { Setting } from "./card.js" */
import { button, h, spoken } from "../dom.js";
import { scroller, table } from "../layout.js";
import { pager } from "../loading.js";
import { noteOn } from "../notes.js";
import { snippet } from "../snippet.js";
import { isLiteral, labelOf } from "../terms.js";
import { foundPlaces, varyingPlaces } from "./columns.js";
import { nodeName } from "./picture.js";
import { nodesOf } from "./shapes.js";

/** The best of the answers that agree at some places. @param {Member[]} members @param {number[]} places */
function distinct(members, places) {
  const alike = Map.groupBy(members, ({ tree }) => {
    const nodes = nodesOf(tree);
    return places.map((at) => nodes[at]?.term).join(" ");
  });
  return [...alike.values()].flatMap((some) => some.slice(0, 1));
}

/**
 * Names a column by the edge that points at its node, or else by the node's class.
 * @param {Member} member @param {number} place
 */
function heading({ tree, answer }, place) {
  const nodes = nodesOf(tree);
  const node = nodes[place] ?? tree;
  const edge =
    nodes.flatMap(({ branches }) => branches).find((b) => b.tree === node && b.isForward) ??
    node.branches.find((b) => !b.isForward);
  const term = node.classes[0] ?? edge?.predicate;
  return term ? labelOf(term, answer.labels) : (noteOn(node.term).kind ?? "Name");
}

/** @param {Element} chooser @param {boolean} isDrawn */
function markDrawn(chooser, isDrawn) {
  chooser.ariaCurrent = isDrawn ? "true" : null;
  chooser.textContent = isDrawn ? "Drawn" : "Draw";
}

/**
 * @param {Group} group @param {number} shown How many rows are shown at first.
 * @param {Setting} setting @param {((member: Member) => void) | null} draw
 */
export function answerTable(group, shown, { namesakes, signal }, draw) {
  const [places, body] = [varyingPlaces(group), h("tbody")];
  /** @param {Member} member */
  const chooser = (member) => {
    const element = button("plain", null, () => {
      for (const other of body.querySelectorAll(".action button"))
        markDrawn(other, other === element);
      draw?.(member);
    });
    markDrawn(element, member === group[0]);
    return h("td", "action", element);
  };
  /** @param {Member} member */
  const row = (member) => {
    const nodes = nodesOf(member.tree).filter((_, at) => places.includes(at));
    const known = nodesOf(member.tree).map(({ term }) => term);
    const cells = nodes.map((node) => {
      const isDescribed = !isLiteral(node.term) && (nodes.length === 1 || namesakes.has(node.term));
      const facts = isDescribed && snippet(node.term, signal, { known });
      return h("td", {}, nodeName(node, member.answer), facts);
    });
    return h("tr", {}, cells, draw && chooser(member));
  };
  // Each thing that was found has a row before any has a second.
  const members = [
    ...new Set([...distinct(group, foundPlaces(group)), ...distinct(group, places)]),
  ];
  // A button that would add one row takes the room of that row.
  const cut = members.length > shown + 1 ? shown : members.length;
  body.append(...members.slice(0, cut).map(row));
  const rest = pager(`Show all ${members.length}`, cut < members.length ? cut : null, async () => {
    body.append(...members.slice(cut).map(row));
    return null;
  });
  const headings = places.map((place) => heading(group[0], place));
  const whole = table(draw ? [...headings, spoken("Picture")] : headings, body);
  return [scroller("Answers of this shape", whole), rest];
}
