// The answers of one shape, a row each. Nodes that are the same in all of them are left to the
// picture.

/** @import { Kinds } from "./kinds.js" */
/** @import { Group, Member } from "./shapes.js" */
/** @import { Setting } from "./card.js" */
import { button, h, scroller, spoken, table } from "../dom.js";
import { pager } from "../loading.js";
import { isBlank, isLiteral, labelOf } from "../terms.js";
import { nodeName } from "./picture.js";
import { nodesOf } from "./shapes.js";
import { snippet } from "./snippet.js";

/** The places, depth first, at which the answers differ. @param {Group} group */
export function varyingPlaces(group) {
  const rows = group.map(({ tree }) => nodesOf(tree).map(({ term }) => term));
  const [first = []] = rows;
  const places = [...first.keys()].filter((at) => rows.some((row) => row[at] !== first[at]));
  const named = places.filter((at) => !rows.every((row) => isBlank(row[at] ?? "")));
  return places.length === 0 ? [0] : named.length > 0 ? named : places;
}

/**
 * Names a column by the edge that points at its node, or else by the node's class.
 * @param {Member} member @param {number} place @param {Kinds} kinds
 */
function heading({ tree, answer }, place, kinds) {
  const nodes = nodesOf(tree);
  const node = nodes[place] ?? tree;
  const edge =
    nodes.flatMap(({ branches }) => branches).find((b) => b.tree === node && b.isForward) ??
    node.branches.find((b) => !b.isForward);
  const term = node.classes[0] ?? edge?.predicate;
  return term ? labelOf(term, answer.labels) : kinds(node.term, "Name");
}

/**
 * @param {Group} group @param {number} shown How many rows are shown at first.
 * @param {Setting} setting @param {((member: Member) => void) | null} draw
 */
export function answerTable(group, shown, { kinds, namesakes, signal }, draw) {
  const [places, body] = [varyingPlaces(group), h("tbody")];
  /** @param {Member} member */
  const chooser = (member) => {
    const isDrawn = String(member === group[0]);
    const element = button({ class: "plain", "aria-pressed": isDrawn }, "Draw", () => {
      for (const other of body.querySelectorAll("[aria-pressed]")) {
        other.ariaPressed = String(other === element);
      }
      draw?.(member);
    });
    return h("td", "action", element);
  };
  /** @param {Member} member */
  const row = (member) => {
    const nodes = nodesOf(member.tree).filter((_, at) => places.includes(at));
    const cells = nodes.map((node) => {
      const isDescribed = !isLiteral(node.term) && (nodes.length === 1 || namesakes.has(node.term));
      return h("td", {}, nodeName(node, member.answer), isDescribed && snippet(node.term, signal));
    });
    return h("tr", {}, cells, draw && chooser(member));
  };
  // A button that would add one row takes the room of that row.
  const cut = group.length > shown + 1 ? shown : group.length;
  body.append(...group.slice(0, cut).map(row));
  const rest = pager(`Show all ${group.length}`, cut < group.length ? "rest" : null, async () => {
    body.append(...group.slice(cut).map(row));
    return null;
  });
  const headings = places.map((place) => heading(group[0], place, kinds));
  const whole = table(draw ? [...headings, spoken("Picture")] : headings, body);
  return [scroller("Answers of this shape", whole), rest];
}
