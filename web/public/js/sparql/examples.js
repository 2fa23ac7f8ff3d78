// Queries to start from, written for the graph that is loaded.

/** @import { Outline, Overview } from "../replies.js" */
import { noteOn } from "../notes.js";
import { labelOf } from "../terms.js";

const TEXT_PREFIX = "PREFIX text: <http://jena.apache.org/text#>";

export const FIRST_QUERY =
  "SELECT ?subject ?predicate ?object WHERE {\n  ?subject ?predicate ?object .\n}\nLIMIT 100";

/** @param {string} predicate */
export function usesOf(predicate) {
  return `SELECT ?subject ?object WHERE {\n  ?subject ${predicate} ?object .\n}\nLIMIT 1000`;
}

/** @param {string} variable @param {string} pattern */
function commonest(variable, pattern) {
  const tail = `GROUP BY ${variable}\nORDER BY DESC(?count)\nLIMIT 20`;
  return `SELECT ${variable} (COUNT(*) AS ?count) WHERE {\n  ${pattern} .\n}\n${tail}`;
}

/** @param {Overview} overview @param {Outline} outline */
export function exampleQueries({ classes, predicates, examples: searches, labels }, outline) {
  const kinds = new Set(outline.kinds.flatMap(({ id, bookkeeping }) => (bookkeeping ? [] : id)));
  const paths = new Set(
    outline.relations.flatMap(({ path, bookkeeping }) => (bookkeeping ? [] : path)),
  );
  const kind = classes.find(({ term }) => term.startsWith("<") && kinds.has(term))?.term;
  const link = predicates.find(({ term }) => paths.has(term) && !noteOn(term).naming)?.term;
  const examples = [{ title: "Some facts", query: FIRST_QUERY }];
  if (kind) {
    const query = `SELECT ?thing WHERE {\n  ?thing a ${kind} .\n}\nLIMIT 100`;
    examples.push({ title: `Things of the class “${labelOf(kind, labels)}”`, query });
    examples.push({ title: "Largest classes", query: commonest("?class", "?thing a ?class") });
  }
  if (link) {
    const query = commonest("?value", `?thing ${link} ?value`);
    examples.push({ title: `Commonest “${labelOf(link, labels)}”`, query });
    const graph = `CONSTRUCT WHERE {\n  ?subject ${link} ?object .\n}\nLIMIT 100`;
    examples.push({ title: "A graph to download", query: graph });
  }
  // The first example begins with a name, and is most often two with a comma between them.
  const [first = ""] = searches;
  const [words] = first.split(first.includes(",") ? "," : " ");
  if (words) {
    const pattern = `(?thing ?score ?text) text:query (${JSON.stringify(words)} 20)`;
    const query = `${TEXT_PREFIX}\nSELECT ?thing ?score ?text WHERE {\n  ${pattern} .\n}`;
    examples.push({ title: "Search by keywords", query });
  }
  return examples;
}
