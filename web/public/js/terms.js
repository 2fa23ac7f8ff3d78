// Reads terms in N-Triples syntax, and shows them.

/** @import { Labels } from "./replies.js" */
/** @import { Content } from "./dom.js" */
import { address } from "./address.js";
import { button, fill, h } from "./dom.js";

export const RDF_TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

/** A longer value is folded until it is asked for. */
const FOLDED_FROM = 320;
/** A browser stalls on laying out much more than this. */
const LONGEST_SHOWN = 50_000;

/** @type {Record<string, string>} */
const ESCAPES = { t: "\t", b: "\b", n: "\n", r: "\r", f: "\f" };

/** @param {string} term */
export function isLiteral(term) {
  return !term.startsWith("<") && !isBlank(term);
}

/** @param {string} term */
export function isBlank(term) {
  return term.startsWith("_:");
}

/** A literal's text, or an IRI. SPARQL's bare numbers are their own text. @param {string} term */
export function textOf(term) {
  if (term.startsWith("<")) return term.slice(1, -1);
  if (!term.startsWith('"')) return term;
  return term
    .slice(1, term.lastIndexOf('"'))
    .replace(/\\(u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/g, (_, code) =>
      code.length > 1
        ? String.fromCodePoint(Number.parseInt(code.slice(1), 16))
        : (ESCAPES[code] ?? code),
    );
}

/** @param {string} term */
export function languageOf(term) {
  const suffix = term.startsWith('"') ? term.slice(term.lastIndexOf('"') + 1) : "";
  return suffix.startsWith("@") ? suffix.slice(1) : undefined;
}

/** Whether a term is text in a language other than the reader's. @param {string} term */
export function isForeign(term) {
  const primary = languageOf(term)?.split("-")[0];
  return primary !== undefined && primary !== navigator.language.split("-")[0];
}

/** Whether a predicate gives its subject a name, in any vocabulary. @param {string} predicate */
export function isNaming(predicate) {
  return /(label|name|title|alias|synonym|abbreviation|acronym|literalform)>$/i.test(predicate);
}

/** @param {string} term @param {Labels} labels */
export function labelOf(term, labels) {
  return (labels[term] ?? textOf(term)).trim() || "(empty)";
}

/** A value stands in quotation marks, to tell it from the thing that it names. @param {string} term @param {Labels} labels */
export function nodeLabel(term, labels) {
  return isLiteral(term) ? `“${labelOf(term, labels)}”` : labelOf(term, labels);
}

/** A blank node, or an IRI whose label has only a serial number. @param {string} term @param {Labels} labels */
export function isNameless(term, labels) {
  const serial = / ([\da-f-]{12,})$/i.exec(labelOf(term, labels))?.[1];
  return isBlank(term) || (!isLiteral(term) && serial !== undefined && term.includes(serial));
}

/**
 * A link to the page of a term. It never leads to the IRI itself, which may be a script.
 * @param {string} term @param {Labels} labels @param {Content} [content]
 */
export function termLink(term, labels, content = nodeLabel(term, labels)) {
  const href = address("entity", { term });
  return h("a", { href, class: "term", dir: "auto" }, content);
}

/** A link for a thing, and the text for a value. @param {string} term @param {Labels} labels */
export function showTerm(term, labels) {
  if (!isLiteral(term)) return termLink(term, labels);
  const [text, language] = [textOf(term), languageOf(term)];
  const body = h("bdi", {}, text || "(empty)");
  if (text.length > FOLDED_FROM) {
    const whole = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
    const unfold = button("plain", "Show more", () => fill(body, whole));
    fill(body, `${text.slice(0, FOLDED_FROM - 40)}… `, unfold);
  }
  return h("span", "value", body, language && [" ", h("span", "tag", language)]);
}
