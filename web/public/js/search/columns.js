// Which nodes of a group of answers are worth a column, and which are what was asked for.

/** @import { Group } from "./shapes.js" */
import { noteOn } from "../notes.js";
import { isLiteral } from "../terms.js";
import { isNamed } from "./picture.js";
import { nodesOf } from "./shapes.js";

/** The nodes of the first answer, each with its place, depth first, in all. @param {Group} group */
function survey(group) {
  const rows = group.map(({ tree }) => nodesOf(tree));
  return nodesOf(group[0].tree).map((node, at) => {
    const cells = rows.map((nodes) => (nodes[at] ?? node).term);
    const hasNames = cells.some((term) => !noteOn(term).nameless);
    return { node, at, hasNames, varies: cells.some((term) => term !== node.term) };
  });
}

/** The places at which the answers differ; for choice those that have names. @param {Group} group */
export function varyingPlaces(group) {
  const varying = survey(group).filter(({ varies }) => varies);
  const named = varying.filter(({ hasNames }) => hasNames);
  return varying.length === 0 ? [0] : (named.length > 0 ? named : varying).map(({ at }) => at);
}

/** The places of what was found: what the query did not name itself, if there is any. @param {Group} group */
export function foundPlaces(group) {
  const [{ tree, answer }] = group;
  const all = survey(group);
  const named = all.filter(({ hasNames }) => hasNames);
  const found = named.filter(({ node }) => !isNamed(node, answer));
  const ends = found.filter(({ node }) => node.branches.length === (node === tree ? 1 : 0));
  const ofKind = found.filter(({ node }) => node.classes.length > 0);
  const things = named.filter(({ node }) => !isLiteral(node.term));
  /** @param {typeof all} some */
  const varying = (some) => some.filter(({ varies }) => varies);
  const choices = [varying(ends), varying(ofKind), ends, ofKind, varying(found), varying(things)];
  const chosen = [...choices, found, things, named].find((some) => some.length > 0) ?? all;
  return chosen.map(({ at }) => at).slice(0, group.length > 1 ? 1 : undefined);
}
