// One node: its facts, its neighbours, and how it is connected to another.

/** @import { View } from "../address.js" */
/** @import { Entity } from "../replies.js" */
/** @import { Content } from "../dom.js" */
import { address, setTitle } from "../address.js";
import { get, getOverview } from "../api.js";
import { h } from "../dom.js";
import { headline } from "../layout.js";
import { awaited } from "../loading.js";
import { noteOn } from "../notes.js";
import { failureNotice, notice } from "../notices.js";
import { usesOf } from "../sparql/examples.js";
import { isForeign, isLiteral, labelOf, nodeLabel, showTerm, termLink, textOf } from "../terms.js";
import { connection } from "./connection.js";
import { facts } from "./facts.js";
import { linksOf } from "./links.js";
import { neighbourhood } from "./neighbourhood.js";

/** The values shown at first for each predicate. */
const FIRST_VALUES = 10;
/** A description of no more characters stands under the name. */
const GIST = 160;

/**
 * Only a web address is a link. It is in view if the graph says nothing of it, as of a home page.
 * @param {Entity} entity
 */
function identifier({ term, outgoing }) {
  const iri = textOf(term);
  const link = /^https?:\/\//i.test(iri) && h("a", { href: iri, rel: "noreferrer" }, iri);
  const summary = h("summary", {}, "Identifier");
  return h(
    "details",
    { open: outgoing.length === 0 || noteOn(term).address },
    summary,
    h("code", {}, link || term),
  );
}

/** @param {Entity} entity @param {boolean} isNode @param {Content} aside */
function heading(entity, isNode, aside) {
  const { term, classes, labels } = entity;
  const kinds = classes.map((kind) => h("li", "tag", termLink(kind, labels)));
  // Not every graph gives a thing's kind by rdf:type.
  const { kind } = noteOn(term);
  if (kind && classes.every((own) => labels[own] !== kind))
    kinds.unshift(h("li", "tag", h("bdi", {}, kind)));
  const [gist] = entity.facts
    .flatMap(({ description, terms }) => (description ? terms : []))
    .filter((own) => isLiteral(own) && !isForeign(own) && textOf(own).length <= GIST);
  const paths = h("a", { href: address("paths", { node: term }) }, "Paths through it");
  const particulars = h(
    "div",
    "actions",
    kinds.length > 0 && h("ul", { class: "chips", "aria-label": "Classes" }, kinds),
    isNode && paths,
    !isLiteral(term) && identifier(entity),
  );
  const whole =
    isLiteral(term) && textOf(term) !== labels[term] && h("p", {}, showTerm(term, labels));
  const title = h(
    "h1",
    { dir: "auto" },
    isLiteral(term) ? labelOf(term, labels) : nodeLabel(term, labels),
  );
  return h(
    "header",
    "subject",
    h("div", {}, title, whole, gist && h("p", "quiet", h("bdi", {}, textOf(gist))), particulars),
    aside,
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
  const { question, output } = connection(term, fields.get("to") ?? "", signal);
  return [
    heading(entity, isNode, isNode && question),
    output,
    term.startsWith("<") && awaited(signal, () => uses(term, isNode)),
    facts(entity, linksOf(entity), signal),
    truncated && h("p", "quiet", "It has too many kinds of link to list. SPARQL gives them all."),
    neighbourhood(entity, fields.getAll("open"), signal),
  ];
}

/** @type {View} */
export function entityView(fields, signal) {
  setTitle("Entity");
  const make = () =>
    describe(fields, signal).catch((error) => {
      if (error.kind !== "not_found") throw error;
      return [headline("No such entity"), failureNotice(error)];
    });
  return awaited(signal, make);
}
