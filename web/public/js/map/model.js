// The outline as the map shows it: kinds with names that differ, joined by links.

/** @import { Outline, OutlineKind, OutlineRelation } from "../replies.js" */

/**
 * @typedef {object} Kind
 * @property {string} id
 * @property {string} name
 * @property {string} note What tells it from the other kinds of its name.
 * @property {number} count
 * @property {string} reading
 * @property {string | null} term Its class.
 * @property {OutlineRelation[]} values Its relations that lead to values.
 * @property {Link[]} outgoing These include its link to itself.
 * @property {Link[]} incoming
 */
/**
 * All the relations from one kind to another, the most telling first.
 * @typedef {{from: Kind, to: Kind, relations: [OutlineRelation, ...OutlineRelation[]]}} Link
 */

/** A map of more kinds than this is crowded. */
const CROWDED = 10;

/** The class of a kind, if it has one. @param {string} id */
function classOf(id) {
  return /^<[^>]*>/.exec(id)?.[0] ?? null;
}

/** A kind without a class is named after its role, in words that only RDF uses. @param {OutlineKind} kind */
function plainName({ id, name }) {
  if (classOf(id)) return name;
  if (name === "other") return "other things";
  return name.replace(/^object of /, "").replace(/^subject of (.*)/s, "things with “$1”");
}

/** The ways to tell namesakes apart, the most readable first. @type {((kind: Kind, at: number) => string)[]} */
const NOTES = [
  ({ term, incoming: [link] }) =>
    term ? (/\/\/(?:www\.)?([^/>]+)/.exec(term)?.[1] ?? "") : link ? `of ${link.from.name}` : "",
  ({ id }) => /([^/#<]+[/#][^/#]*)>/.exec(id)?.[1] ?? "",
  (_, at) => `no. ${at + 1}`,
];

/** @param {Kind[]} kinds */
function tellApart(kinds) {
  for (const namesakes of Map.groupBy(kinds, ({ name }) => name.toLowerCase()).values()) {
    if (namesakes.length === 1) continue;
    const options = NOTES.map((note) => namesakes.map(note));
    const notes = options.find((each) => new Set(each).size === namesakes.length);
    for (const [at, kind] of namesakes.entries()) kind.note = notes?.[at] ?? "";
  }
}

/** Common relations of few steps say the most. @param {OutlineRelation} relation */
function merit({ name, count }) {
  return count / name.split(" › ").length;
}

/** Whether a kind has neither a class nor a link, as the graph's own vocabulary often has. @param {Kind} kind */
export function isLeftover({ term, incoming, outgoing }) {
  return !term && incoming.length + outgoing.length === 0;
}

/**
 * On a crowded map, things without a class or facts that no two others share, such as home pages,
 * count as values.
 * @param {Outline} outline
 */
function drawable({ kinds, relations }) {
  const telling = kinds.filter(({ bookkeeping }) => !bookkeeping);
  const facts = relations.filter(({ bookkeeping }) => !bookkeeping);
  const busy = new Set(
    facts.flatMap(({ from, to, count, distinct }) => (2 * distinct < count ? [from, to] : from)),
  );
  return telling.filter(({ id }) => telling.length <= CROWDED || classOf(id) || busy.has(id));
}

/** The kinds without their bookkeeping: the largest first, and leftovers last. @param {Outline} outline */
export function kindsOf(outline) {
  /** @type {Map<string, Kind>} */
  const kinds = new Map();
  for (const kind of drawable(outline)) {
    const names = { name: plainName(kind), note: "", term: classOf(kind.id) };
    kinds.set(kind.id, { ...kind, ...names, values: [], outgoing: [], incoming: [] });
  }
  const relations = outline.relations.filter(({ bookkeeping }) => !bookkeeping);
  relations.sort((a, b) => merit(b) - merit(a));
  for (const relation of relations) {
    const [from, to] = [kinds.get(relation.from), kinds.get(relation.to)];
    if (!from) continue;
    const known = to ? from.outgoing.find((link) => link.to === to)?.relations : from.values;
    if (known) {
      // Two of one name would start the same search.
      if (known.every(({ name }) => name !== relation.name)) known.push(relation);
    } else if (to) {
      /** @type {Link} */
      const link = { from, to, relations: [relation] };
      from.outgoing.push(link);
      if (to !== from) to.incoming.push(link);
    }
  }
  const all = [...kinds.values()];
  for (const { incoming, outgoing } of all) {
    for (const links of [incoming, outgoing]) links.sort((a, b) => strength(b) - strength(a));
  }
  tellApart(all);
  return all.sort((a, b) => Number(isLeftover(a)) - Number(isLeftover(b)));
}

/** About how many things have a link's commonest relation. @param {Link} link */
export function strength({ relations }) {
  return Math.max(...relations.map(({ count }) => count));
}
