// Finds the search that shows a kind or a relation.
//
// A name alone is not enough: "Person" may be read as the class itself, and "population" as a
// number of a city. So a few wordings are tried, and a reading is taken only if its SPARQL has the
// terms that were meant and it gives rows. Where none does, a SPARQL query stands in.

/** @import { Outline, OutlineKind, OutlineRelation, Reading, Result } from "../replies.js" */
import { address } from "../address.js";
import { Failure, get } from "../api.js";
import { post } from "../sparql/protocol.js";
import { classOf, plainName } from "./model.js";

/**
 * @typedef {object} Goal
 * @property {string[]} wordings
 * @property {(reading: Reading) => boolean} isMeant
 * @property {(result: Result) => boolean} isEnough
 * @property {[exact: string, wider?: string]} queries The SPARQL to fall back on.
 */

/** The predicates by which the outline finds a thing's class, and the classes above that. */
const CLASSIFIES = [
  "a",
  "<http://www.wikidata.org/prop/direct/P31>",
  "<http://www.w3.org/2004/02/skos/core#inScheme>",
  "<http://purl.org/dc/dcam/memberOf>",
  "<http://www.cidoc-crm.org/cidoc-crm/P2_has_type>",
].join("|");
const BROADER = [
  "<http://www.w3.org/2000/01/rdf-schema#subClassOf>",
  "<http://www.wikidata.org/prop/direct/P279>",
  "<http://www.w3.org/2004/02/skos/core#broader>",
].join("|");
const APOLOGY = "# Search has no words for this part of the map. This query's rows are below.";

/** @param {string} text */
function termsIn(text) {
  return text.match(/<[^>]*>/g) ?? [];
}

/** A name split at its capitals, and without the signs that search takes for operators. @param {string} name */
function words(name) {
  return name
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, " ")
    .replace(/[›"“”<>=\s]+/g, " ")
    .trim();
}

/** Search reads an English plural as a kind, where the singular may be a name. @param {string} name */
function plural(name) {
  if (/[^aeiou]y$/.test(name)) return `${name.slice(0, -1)}ies`;
  return /(ss|x|ch|sh)$/.test(name) ? `${name}es` : name.replace(/[a-rt-z]$/, "$&s");
}

/** The SPARQL that makes `?thing` one of a kind. @param {string} id */
function membership(id) {
  const [term] = termsIn(id);
  if (!term) return `FILTER NOT EXISTS { ?thing a [] }`;
  if (classOf(id)) return `?thing (${CLASSIFIES})/(${BROADER})* ${term} .`;
  return id.startsWith("object") ? `[] ${term} ?thing .` : `?thing ${term} [] .`;
}

/** @param {string} columns @param {string[]} lines */
function select(columns, lines) {
  return `SELECT DISTINCT ${columns} WHERE {\n  ${lines.join("\n  ")}\n}\nLIMIT 1000`;
}

/** @param {OutlineKind} kind @param {OutlineRelation} relation @param {Outline} outline @returns {Goal} */
function relationGoal(kind, { name, path, from, to }, { kinds, relations }) {
  const [subject, relation] = [words(plainName(kind)), words(name)];
  // Wikibase has one property under several namespaces, and search may take any of them.
  const terms = termsIn(path).map((term) => /\/P\d+>$/.exec(term)?.[0] ?? term);
  terms.push(classOf(kind.id) ?? "");
  const pattern = `?thing ${path} ?value .`;
  const isShared = relations.some(
    (other) => other.from === from && other.path === path && other.to !== to,
  );
  const end = isShared && classOf(to) && kinds.find(({ id }) => id === to);
  const ofKind = [
    `${relation} of ${subject}`,
    `${subject} ${relation}`,
    `${plural(subject)} with ${relation}`,
    `${words(name.split(" › ").at(-1) ?? name)} of each ${subject}`,
  ];
  const isRole = !classOf(kind.id);
  return {
    wordings: [
      ...(end ? [`${subject} ${relation} ${words(end.name)}`] : []),
      ...(kind.id.startsWith("other") ? [] : ofKind),
      ...(isRole ? [relation, `things with ${relation}`] : []),
    ],
    isMeant: ({ sparql, reading }) =>
      terms.every((term) => sparql.includes(term)) && !/^(whether|number of) |“/.test(reading),
    isEnough: ({ total }) => total > 0,
    // The outline is an estimate, and may give a kind a relation that only others have.
    queries: [
      select("?thing ?value", [membership(kind.id), pattern]),
      select("?thing ?value", [pattern]),
    ],
  };
}

/** @param {OutlineKind} kind @param {Outline} outline @returns {Goal} */
function kindGoal(kind, { kinds, relations }) {
  const [name, term = ""] = [words(plainName(kind)), termsIn(kind.id)[0]];
  /** Counts are estimates. @param {Result} result */
  const isEnough = ({ total }) => total > 0 && total >= kind.count / 2 && total <= kind.count * 2;
  const members = select("?thing", [membership(kind.id)]);
  if (classOf(kind.id)) {
    /** @param {string} text */
    const isName = (text) => text.toLowerCase() === kind.name.toLowerCase();
    const hasNamesake = kinds.some((other) => other !== kind && isName(other.name));
    return {
      wordings: [plural(name), `all ${name}`, `which ${name}`, name, kind.name],
      isMeant: ({ reading, sparql }) => isName(reading) && (!hasNamesake || sparql.includes(term)),
      isEnough,
      queries: [members, select("?thing", [`?thing ?relation ${term} .`])],
    };
  }
  if (!term) {
    const own = relations.find(({ from }) => from === kind.id);
    const lines = [`?thing ${own?.path ?? "?relation"} [] .`, membership(kind.id)];
    return { wordings: [], isMeant: () => false, isEnough, queries: [select("?thing", lines)] };
  }
  // Things without a class are asked for by the relation that leads to them.
  const [way] = relations.filter(({ to }) => to === kind.id).sort((a, b) => b.count - a.count);
  const owner = kinds.find(({ id }) => id === way?.from);
  return {
    wordings: way && owner ? [`${words(way.name)} of ${words(plainName(owner))}`, name] : [name],
    isMeant: ({ sparql, reading }) => sparql.includes(term) && !reading.startsWith("whether "),
    isEnough,
    queries: [members],
  };
}

/** @param {string} query @param {AbortSignal} signal @returns {Promise<boolean>} */
async function hasRows(query, signal) {
  const ask = { query: `ASK { ${query} }`, union: true };
  const { boolean } = await (await post(ask, "application/sparql-results+json", signal)).json();
  signal.throwIfAborted();
  return boolean;
}

/** @param {Goal} goal @param {AbortSignal} signal */
async function reach({ wordings, isMeant, isEnough, queries }, signal) {
  /** @param {string} q @param {string} [reading] */
  const run = (q, reading) =>
    get("search", { q, reading, limit: 1, rows: 1 }, signal).catch((error) => {
      if (["invalid", "limit", "timeout", "not_found"].includes(error.kind)) return null;
      throw error;
    });
  /** @type {{q: string, reading: string}[]} */
  const runnersUp = [];
  for (const q of new Set(wordings)) {
    const search = await run(q);
    const result = search?.result;
    if (result && isMeant(result) && isEnough(result)) return address("search", { q });
    runnersUp.push(
      ...(search?.readings ?? []).filter(isMeant).map(({ id }) => ({ q, reading: id })),
    );
  }
  for (const { q, reading } of runnersUp.slice(0, 3)) {
    const result = (await run(q, reading))?.result;
    if (result && isEnough(result)) return address("search", { q, reading });
  }
  const [exact, wider] = queries;
  const query = !wider || (await hasRows(exact, signal)) ? exact : wider;
  return address("sparql", { query: `${APOLOGY}\n${query}` });
}

/**
 * The address of the view that shows a kind's things, or with `path` and `to` one of its relations.
 * @param {Outline} outline @param {URLSearchParams} fields @param {AbortSignal} signal
 */
export function searchAddress(outline, fields, signal) {
  const kind = outline.kinds.find(({ id }) => id === fields.get("search"));
  const relation = outline.relations.find(
    ({ from, path, to }) =>
      from === kind?.id && path === fields.get("path") && to === fields.get("to"),
  );
  if (!kind || (fields.has("path") && !relation)) {
    throw new Failure("not_found", "The map has no such kind or relation.");
  }
  return reach(relation ? relationGoal(kind, relation, outline) : kindGoal(kind, outline), signal);
}
