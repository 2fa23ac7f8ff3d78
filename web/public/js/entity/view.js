// One node: its facts, its neighbours, and how it is connected to another.

/** @import { View } from "../address.js" */
/** @import { Entity } from "../replies.js" */
import { address, setTitle } from "../address.js";
import { get, getOverview } from "../api.js";
import { h, section } from "../dom.js";
import { awaited } from "../loading.js";
import { failureNotice, notice } from "../notices.js";
import { usesOf } from "../sparql/examples.js";
import { isLiteral, labelOf, showTerm, termLink, textOf } from "../terms.js";
import { connection } from "./connection.js";
import { factList } from "./facts.js";
import { neighbourhood } from "./neighbourhood.js";

/** The values shown at first for each predicate. */
const FIRST_VALUES = 10;

/** Only a web address is a link. @param {string} term */
function identifier(term) {
  const iri = textOf(term);
  const link = /^https?:\/\//i.test(iri) && h("a", { href: iri, rel: "noreferrer" }, iri);
  return h("details", "identifier", h("summary", {}, "Identifier"), h("code", {}, link || term));
}

/** @param {Entity} entity @param {boolean} isNode */
function heading({ term, classes, labels }, isNode) {
  const kinds = classes.map((kind) => h("li", "tag", termLink(kind, labels)));
  const paths = h("a", { href: address("paths", { node: term }) }, "Paths through it");
  return h(
    "header",
    "subject",
    h("h1", { dir: "auto" }, labelOf(term, labels)),
    kinds.length > 0 && h("ul", { class: "chips", "aria-label": "Classes" }, kinds),
    isLiteral(term) && textOf(term) !== labels[term] && h("p", {}, showTerm(term, labels)),
    h("div", "actions", isNode && paths, !isLiteral(term) && identifier(term)),
  );
}

/** Points from a predicate to the facts that use it. @param {string} term @param {boolean} isNode */
async function uses(term, isNode) {
  const { predicates } = await getOverview();
  if (isNode && !predicates.some((predicate) => predicate.term === term)) return null;
  const link = h("a", { href: address("sparql", { query: usesOf(term) }) }, "See what it links");
  return notice("This is a kind of link", h("p", {}, link));
}

/** @param {URLSearchParams} fields @param {AbortSignal} signal */
async function describe(fields, signal) {
  const entity = await get("entity", { term: fields.get("term"), limit: FIRST_VALUES }, signal);
  const { term, outgoing, incoming, labels, truncated } = entity;
  const isNode = outgoing.length + incoming.length > 0;
  setTitle(labelOf(term, labels));
  const facts = [
    outgoing.length > 0 && section("Facts", factList(entity, "outgoing", signal)),
    incoming.length > 0 && section("What points here", factList(entity, "incoming", signal)),
  ];
  return [
    heading(entity, isNode),
    term.startsWith("<") && awaited(signal, () => uses(term, isNode)),
    h("div", "columns", facts),
    truncated && h("p", "quiet", "It has too many kinds of link to list. SPARQL gives them all."),
    isNode && connection(term, fields.get("to") ?? "", signal),
    isNode && neighbourhood(entity, fields.getAll("open"), signal),
  ];
}

/** @type {View} */
export function entityView(fields, signal) {
  setTitle("Entity");
  const make = () =>
    describe(fields, signal).catch((error) => {
      if (error.kind !== "not_found") throw error;
      return [h("h1", {}, "No such entity"), failureNotice(error)];
    });
  return awaited(signal, make);
}
