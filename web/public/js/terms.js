// Reads terms in N-Triples syntax, and shows them.

/** @import { Labels } from "./replies.js" */
/** @import { Content } from "./dom.js" */
import { address } from "./address.js";
import { button, fill, h } from "./dom.js";
import { noteOn } from "./notes.js";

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
export function isTemporal(term) {
  return /XMLSchema#(date|dateTime|gYear|gYearMonth)>$/.test(term) && isLiteral(term);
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
function languageOf(term) {
  const suffix = term.startsWith('"') ? term.slice(term.lastIndexOf('"') + 1) : "";
  return suffix.startsWith("@") ? suffix.slice(1) : undefined;
}

/** Whether a term is text in a language other than the reader's. @param {string} term */
export function isForeign(term) {
  const primary = languageOf(term)?.split("-")[0];
  return primary !== undefined && primary !== navigator.language.split("-")[0];
}

/** A hash in a made-up label is cut short. @param {string} term @param {Labels} labels */
export function labelOf(term, labels) {
  const label = labels[term] ?? textOf(term);
  const short = noteOn(term).nameless ? label.replace(/( [\da-f]{4})[\da-f-]{8,}$/i, "$1…") : label;
  return short.trim() || "(empty)";
}

/**
 * A value stands in quotation marks, and a helper node after its kind, to tell each from the thing
 * whose name it has.
 * @param {string} term @param {Labels} labels
 */
export function nodeLabel(term, labels) {
  const [label, { helper, nameless, kind }] = [labelOf(term, labels), noteOn(term)];
  if (isLiteral(term)) return `“${label}”`;
  return helper && !nameless && kind ? `${kind}: ${label}` : label;
}

/** The terms that share their label with another. @param {string[]} terms @param {Labels} labels */
export function namesakes(terms, labels) {
  const alike = Map.groupBy(new Set(terms), (term) => nodeLabel(term, labels));
  return new Set([...alike.values()].filter((some) => some.length > 1).flat());
}

/**
 * A link to the page of a term. It never leads to the IRI itself, which may be a script.
 * @param {string} term @param {Labels} labels @param {Content} [content]
 */
export function termLink(term, labels, content = nodeLabel(term, labels)) {
  const href = address("entity", { term });
  const kind = noteOn(term).nameless || noteOn(term).helper ? "term nameless" : "term";
  return h("a", { href, class: kind, dir: "auto" }, content);
}

/** A web address, unless the text is anything else. @param {string} text */
function webAddress(text) {
  return /^https?:\/\/\S+$/i.test(text) && URL.canParse(text) ? new URL(text) : null;
}

/** @param {URL} target @param {string} text */
function outsideLink({ href }, text) {
  return h("a", { href, rel: "noreferrer", class: "outside", dir: "ltr" }, text);
}

/** A long fraction as its label rounds it, a midnight as its day, and no plus sign. @param {string} term @param {Labels} labels */
function plainValue(term, labels) {
  if (/^"-?\d+\.\d{9,}"\^\^/.test(term)) return labelOf(term, labels);
  return (
    /^"(-?[\d-]+)T00:00:00Z?"\^\^/.exec(term)?.[1] ??
    /^"\+([\d.]+)"\^\^/.exec(term)?.[1] ??
    textOf(term)
  );
}

/** A link for a thing, and the text for a value. @param {string} term @param {Labels} labels */
export function showTerm(term, labels) {
  const isOwnLabel = isLiteral(term) || labels[term] === textOf(term);
  const target = (isOwnLabel || noteOn(term).address) && webAddress(textOf(term));
  if (target && isOwnLabel) return outsideLink(target, textOf(term));
  if (target) {
    // The end of an address may be a mere parameter.
    const name = (/^\S*[=:]\S*$/.test(labelOf(term, labels)) && noteOn(term).kind) || undefined;
    return h("span", {}, termLink(term, labels, name), " ", outsideLink(target, target.host));
  }
  if (!isLiteral(term)) return termLink(term, labels);
  const [text, language] = [plainValue(term, labels), languageOf(term)];
  const body = h("bdi", {}, text || "(empty)");
  if (text.length > FOLDED_FROM) {
    const whole = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
    const unfold = button("plain", "Show more", () => {
      fill(body, whole);
      body.tabIndex = -1;
      body.focus({ preventScroll: true });
    });
    fill(body, `${text.slice(0, FOLDED_FROM - 40)}… `, unfold);
  }
  return h("span", "value", body, language && [" ", h("span", "tag", language)]);
}
