// The classes and predicates of the graph, ready to be matched against what is typed.

/** @import { Labels, Outline, Overview } from "../replies.js" */
import { get, getLabels, getOverview } from "../api.js";
import { labelOf, RDF_TYPE } from "../terms.js";

/**
 * @typedef {object} Entry
 * @property {string} term An IRI in angle brackets, or a property path of them.
 * @property {string} label
 * @property {string[][]} names The words of its label, and those of its local name.
 */
/**
 * Each list has the likeliest first.
 * @typedef {object} Vocabulary
 * @property {Record<string, string>} prefixes
 * @property {Entry[]} classes
 * @property {Entry[]} kinds The classes, and those that a predicate such as wdt:P31 assigns.
 * @property {Entry[]} predicates
 * @property {Map<string, Set<string>>} owned For each class, the paths of its relations.
 * @property {Entry[]} others The datatypes, and `text:query`.
 * @property {Entry[]} paths The relations of several steps.
 */

/** The overview lists at most so many classes. */
const LISTED = 200;
/** The server labels at most so many terms in one request. */
const BATCH = 10_000;
/** Only the start of a longer label is shown and matched. */
const LONGEST_LABEL = 200;

const OTHERS = [
  "<http://jena.apache.org/text#query>",
  ..."string integer decimal double boolean date dateTime gYear duration"
    .split(" ")
    .map((name) => `<http://www.w3.org/2001/XMLSchema#${name}>`),
];

/** Cuts at punctuation and at humps, and drops case and accents. @param {string} text */
export function wordsOf(text) {
  const plain = text.normalize("NFKD").replace(/\p{M}/gu, "");
  return (
    plain
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  );
}

/** An IRI without its local name. @param {string} term */
export function namespaceOf(term) {
  return term.slice(1, Math.max(...[..."#/:"].map((mark) => term.lastIndexOf(mark))) + 1);
}

/** @param {string} term @param {string} label @param {string} local @returns {Entry} */
function entry(term, label, local) {
  const short = label.slice(0, LONGEST_LABEL);
  return { term, label: short, names: [wordsOf(short), wordsOf(local)] };
}

/** @param {string[]} terms @param {Labels} labels */
function entries(terms, labels) {
  return [...new Set(terms)]
    .filter((term) => term.startsWith("<"))
    .map((term) => entry(term, labelOf(term, labels), term.slice(namespaceOf(term).length + 1)));
}

/** @param {{path: string}} relation */
function stepsOf({ path }) {
  return [...(path.match(/<[^>]*>/g) ?? [])];
}

/** @param {Overview} overview @param {Outline} outline @param {Labels} labels @returns {Vocabulary} */
function vocabularyOf({ prefixes, classes, predicates }, outline, labels) {
  const relations = outline.relations.toSorted(
    (a, b) => Number(a.bookkeeping) - Number(b.bookkeeping) || b.count - a.count,
  );
  const listed = classes.map(({ term }) => term);
  const kinds = entries([...listed, ...outline.kinds.map(({ id }) => id)], labels);
  const paths = relations.filter((one) => !one.bookkeeping && stepsOf(one).length > 1);
  const used = [...predicates.map(({ term }) => term), ...relations.flatMap(stepsOf)];
  // A predicate that is a relation by itself comes before one that is only a step: wdt: before ps:.
  const direct = new Set([RDF_TYPE, ...relations.map(({ path }) => path)]);
  return {
    prefixes,
    // If the overview has every class, no other kind is the object of an rdf:type.
    classes: listed.length < LISTED ? entries(listed, labels) : kinds,
    kinds,
    predicates: entries([...used.filter((term) => direct.has(term)), ...used], labels),
    owned: new Map(
      [...Map.groupBy(relations, ({ from }) => from)].map(([kind, own]) => [
        kind,
        new Set(own.map(({ path }) => path)),
      ]),
    ),
    others: entries(
      OTHERS,
      Object.fromEntries(OTHERS.map((term) => [term, term.slice(term.indexOf("#") + 1, -1)])),
    ),
    paths: [...new Map(paths.map(({ path, name }) => [path, name]))].map(([path, name]) =>
      entry(path, name, ""),
    ),
  };
}

/**
 * Gives what the overview knows, and then also what the outline adds, which takes longer.
 * @param {AbortSignal} signal @returns {AsyncGenerator<Vocabulary>}
 */
export async function* vocabularies(signal) {
  const overview = await getOverview();
  const labels = { ...overview.labels };
  yield vocabularyOf(overview, { kinds: [], relations: [] }, labels);
  if (overview.stats.nodes === 0) return;
  const outline = await get("outline", {}, signal);
  for (const { id, name } of outline.kinds) labels[id] ??= name;
  const unnamed = [...new Set(outline.relations.flatMap(stepsOf))].filter((term) => !labels[term]);
  for (let at = 0; at < unnamed.length; at += BATCH) {
    Object.assign(labels, await getLabels(unnamed.slice(at, at + BATCH), signal));
  }
  yield vocabularyOf(overview, outline, labels);
}
