// The card of a thing's main facts, which a name gets.

/** @import { Entity, Fact, Labels } from "../replies.js" */
/** @import { Member } from "./shapes.js" */
import { h, joined } from "../dom.js";
import { noteOn } from "../notes.js";
import { figure } from "../numbers.js";
import { factName, mainFacts } from "../snippet.js";
import { isForeign, showTerm, termLink } from "../terms.js";
import { nodeName } from "./picture.js";

/** The most facts, and the most values of each. */
const FACTS = 8;
export const VALUES = 4;

/** @param {Fact} fact @param {Labels} labels */
function factRow(fact, labels) {
  const shown = fact.terms.filter((term) => !isForeign(term)).slice(0, VALUES);
  const values = shown.map((term) => showTerm(term, labels));
  const rest = fact.total - shown.length;
  const more =
    rest > 0 && h("span", "quiet", ` and ${figure(rest)}${fact.truncated ? " or" : ""} more`);
  const name = h("dt", {}, h("bdi", {}, factName(fact)));
  return h("div", {}, name, h("dd", {}, joined(values, " · "), more));
}

/** @param {Member} member @param {Entity} entity */
export function nameCard({ tree, answer }, entity) {
  const facts = mainFacts(entity).slice(0, FACTS);
  const rows = facts.map((fact) => factRow(fact, entity.labels));
  const kind = h("bdi", "tag", noteOn(tree.term).kind);
  return h(
    "article",
    "answer name",
    h("h3", {}, nodeName(tree, answer), " ", kind),
    rows.length > 0 && h("dl", "facts", rows),
    h("p", "quiet", termLink(tree.term, {}, "All that the graph says of it")),
  );
}
