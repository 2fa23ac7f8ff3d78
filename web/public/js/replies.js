// The JSON that the server sends. Terms are strings in N-Triples syntax.

/** @typedef {Record<string, string>} Labels The text to show for each term. */
/** @typedef {[string, string, string]} Triple */
/**
 * @typedef {object} Note
 * @property {string | null} kind The label of its class.
 * @property {boolean} nameless Its label is made up.
 * @property {boolean} naming It is a predicate that gives names.
 * @property {boolean} helper It only joins other nodes, or holds a value.
 * @property {boolean} address It is only a place on the web.
 */
/** @typedef {{notes: Record<string, Note>}} Notes */

/** @typedef {{words: string, term: string, kind: "value" | "class" | "predicate"}} Match */
/**
 * @typedef {object} Answer
 * @property {string[]} entities
 * @property {Triple[]} triples
 * @property {Labels} labels
 * @property {Match[]} matches
 * @property {string[]} unmatched
 * @property {string} shape
 * @property {string} sparql
 */
/** @typedef {{id: string, reading: string, sparql: string}} Reading One way to read a query. */
/**
 * A reading, run in full.
 * @typedef {object} Result
 * @property {string} id
 * @property {string} reading
 * @property {boolean} sure
 * @property {boolean} unhandled The query has a form that search does not handle.
 * @property {string[]} unmatched
 * @property {string[]} columns
 * @property {(string | null)[][]} rows One page of them.
 * @property {number} total
 * @property {number} missing The things that a total or an average leaves out.
 * @property {string | null} next
 * @property {string} sparql
 * @property {Labels} labels
 */
/** @typedef {"kind" | "relation" | "thing" | "value" | "operator"} MeaningSort */
/** @typedef {{sort: MeaningSort, name: string, of: string | null}} Meaning */
/**
 * @typedef {object} Part
 * @property {string} words
 * @property {Meaning} meaning
 * @property {string | null} without The query without the words.
 * @property {{meaning: Meaning, reading: string}[]} alternatives
 */
/** @typedef {{text: string, unused: boolean}} Piece */
/** @typedef {{key: string | null, term: string | null, value: number, year: number | null}} ChartPoint */
/** @typedef {{key: number, value: number, line: boolean, points: ChartPoint[], total: number}} Chart */
/** @typedef {{least: number, greatest: number, unit: string | null}} FacetRange */
/**
 * @typedef {object} Facet
 * @property {string} id
 * @property {string} name
 * @property {{term: string, things: number}[]} values
 * @property {number} distinct
 * @property {FacetRange | null} range
 */
/** @typedef {{things: number, facets: Facet[], columns: {id: string, name: string}[]}} Facets */
/**
 * How to show a result, and what can be done with it.
 * @typedef {object} View
 * @property {"value" | "table" | "name" | "connection"} form
 * @property {Piece[]} pieces
 * @property {Part[]} parts
 * @property {string[]} filters
 * @property {Chart | null} chart
 * @property {Facets | null} facets
 * @property {Labels} labels
 */
/**
 * @typedef {object} Search
 * @property {string} query
 * @property {number} took_ms
 * @property {boolean} truncated
 * @property {Answer[]} answers
 * @property {Result | null} result
 * @property {View | null} [view]
 * @property {Reading[]} readings
 */
/** @typedef {{text: string, term: string, class: string | null}} Suggestion */
/** @typedef {{text: string, name: string, sort: MeaningSort}} Completion */

/** @typedef {{predicate: string, total: number, terms: string[], next: string | null}} EdgeGroup */
/**
 * One relation of a node, which may pass through helper nodes.
 * @typedef {object} Fact
 * @property {string} name
 * @property {boolean} incoming
 * @property {string} path A SPARQL property path from the node.
 * @property {string | null} predicate Only if it is one edge.
 * @property {string[]} terms
 * @property {number} total
 * @property {boolean} truncated Whether `total` is only a lower bound.
 * @property {boolean} naming Whether it gives the node a name.
 * @property {boolean} identifier Whether its values are keys or codes.
 * @property {boolean} description Whether it describes the node in prose.
 * @property {boolean} qualifier Whether it only qualifies a statement that another fact gives.
 * @property {number} holders About how many nodes have its first link.
 * @property {boolean} bookkeeping
 */
/**
 * @typedef {object} Entity
 * @property {string} term
 * @property {string[]} classes
 * @property {EdgeGroup[]} outgoing
 * @property {EdgeGroup[]} incoming
 * @property {Fact[]} facts
 * @property {boolean} truncated
 * @property {Labels} labels
 */

/** @typedef {Record<"triples" | "nodes" | "paths" | "templates" | "cells" | "junctions" | "bytes", number>} Stats */
/** @typedef {{term: string, count: number}} TermCount */
/**
 * @typedef {object} Overview
 * @property {Stats} stats
 * @property {TermCount[]} classes
 * @property {TermCount[]} predicates
 * @property {string[]} examples
 * @property {Record<string, string>} prefixes The IRI of each prefix.
 * @property {Labels} labels
 */

/**
 * @typedef {object} OutlineKind
 * @property {string} id
 * @property {string} name
 * @property {number} count
 * @property {boolean} bookkeeping
 * @property {string} reading The id of the reading that lists its things.
 */
/**
 * @typedef {object} OutlineRelation
 * @property {string} name
 * @property {string} from The id of a kind.
 * @property {string} to The id of a kind, or a sort of value.
 * @property {string} path A SPARQL property path.
 * @property {number} count About how many things have it.
 * @property {number} distinct
 * @property {boolean} bookkeeping
 * @property {string} reading
 */
/** @typedef {{kinds: OutlineKind[], relations: OutlineRelation[]}} Outline */

/** @typedef {{nodes: string[], predicates: string[]}} Chain */
/** @typedef {Chain & {id: string, template: string, continues: boolean}} Path */
/** @typedef {{total: number, next: string | null, labels: Labels}} Page */
/** @typedef {Page & {paths: Path[]}} PathList */
/** @typedef {PathList & {node: string, alternatives: string[]}} NodePaths */
/** @typedef {Path & {cells: {node: string, position: number}[], labels: Labels}} PathCells */
/** @typedef {{id: string, predicates: string[], paths: number}} Template */
/** @typedef {{nodes: string[], triples: Triple[]}} Route */
/**
 * @typedef {object} Routes
 * @property {string | null} from
 * @property {string[]} from_alternatives
 * @property {string | null} to
 * @property {string[]} to_alternatives
 * @property {Route[]} routes
 * @property {boolean} truncated
 * @property {string | null} next
 * @property {Labels} labels
 */

/** @typedef {{kind: string, count: number, samples: string[]}} Problem */
/** @typedef {Stats & {statements: number, repaired: Problem[], skipped: Problem[], warnings: string[]}} LoadReport */

/**
 * The reply of each route below `/api/`.
 * @typedef {{
 *   search: Search,
 *   suggest: {suggestions: Suggestion[], completions: Completion[], labels: Labels},
 *   entity: Entity,
 *   outline: Outline,
 *   overview: Overview,
 *   server: {writes: boolean},
 *   "paths/node": NodePaths,
 *   "paths/final": NodePaths,
 *   "paths/list": PathList,
 *   "paths/intersecting": PathList,
 *   "paths/show": PathCells,
 *   "paths/intersect": {nodes: string[], labels: Labels},
 *   "paths/cut": Chain & {node: string, labels: Labels},
 *   "paths/junctions": Page & {nodes: string[]},
 *   "paths/templates": Page & {templates: Template[]},
 *   "paths/between": Routes,
 *   "paths/match": Routes,
 * }} Replies
 */

export {};
