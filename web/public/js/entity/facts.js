// The relations of a node in both directions. Those that are one edge are paged by predicate.

/** @import { Content } from "../dom.js" */
/** @import { Entity, Fact, Labels } from "../replies.js" */
/** @import { Link } from "./links.js" */
import { address } from "../address.js";
import { get } from "../api.js";
import { h } from "../dom.js";
import { section } from "../layout.js";
import { pager } from "../loading.js";
import { noteOn } from "../notes.js";
import { figure } from "../numbers.js";
import { mainFacts, snippet } from "../snippet.js";
import {
  isBlank,
  isForeign,
  isLiteral,
  namesakes,
  RDF_TYPE,
  showTerm,
  termLink,
  textOf,
} from "../terms.js";
import { indirectFacts, startsWith } from "./indirect.js";

const PAGE = 50;

/**
 * The reader's own language comes first. A thing without a name of its own is known only by its
 * facts, so they stand beside it.
 * @param {string} subject @param {string[]} terms @param {Labels} labels @param {AbortSignal} signal
 */
function items(subject, terms, labels, signal) {
  const ordered = terms.toSorted((a, b) => Number(isForeign(a)) - Number(isForeign(b)));
  const alike = namesakes(terms, labels);
  return ordered.map((term) => {
    const name = showTerm(term, labels);
    if (isLiteral(term)) return h("li", {}, name);
    if ((noteOn(term).nameless || noteOn(term).helper) && !noteOn(term).address) {
      return h(
        "li",
        "record",
        name,
        " ",
        snippet(term, signal, { known: [subject], hasLinks: true }),
      );
    }
    const hint = alike.has(term) && [" ", snippet(term, signal, { known: [subject], most: 2 })];
    return h("li", hint ? {} : "thing", name, hint);
  });
}

/** @param {Entity} entity @param {Link} link @param {AbortSignal} signal */
function values({ term, labels }, { predicate, isForward, terms, total, next }, signal) {
  const list = h("ul", {}, items(term, terms, labels, signal));
  const direction = isForward ? "outgoing" : "incoming";
  const more = pager(`Show more (${figure(total)} in all)`, next, async (after) => {
    const page = await get("entity", { term, direction, predicate, after, limit: PAGE }, signal);
    const [group] = page[direction];
    list.append(...items(term, group?.terms ?? [], page.labels, signal));
    return group?.next ?? null;
  });
  return [list, more];
}

/** The server has no further pages of such a fact, but SPARQL has. @param {Entity} entity @param {Fact} fact @param {AbortSignal} signal */
function indirectRow({ term, labels }, fact, signal) {
  const { name, incoming, path, predicate, terms, total, truncated } = fact;
  const count = `${truncated ? "At least " : ""}${figure(total)} in all`;
  const href = address("sparql", { query: `SELECT DISTINCT ?value { ${term} ${path} ?value }` });
  const rest = h("p", "quiet", isBlank(term) ? count : h("a", { href }, count));
  // Others may have the same word behind helper nodes of their own, and its page lists them.
  const isShared =
    predicate === null &&
    terms.every((own) => /^"\p{L}[^"]{0,99}"$/u.test(own) && !own.includes("://"));
  const words = () => terms.map((own) => h("li", {}, termLink(own, labels, textOf(own))));
  const list = h("ul", {}, isShared ? words() : items(term, terms, labels, signal));
  return row(path, !incoming, h("bdi", {}, name), [
    list,
    (truncated || total > terms.length) && rest,
  ]);
}

/** @param {string} title @param {boolean} isForward @param {Content} name @param {Content} content */
function row(title, isForward, name, content) {
  const arrow = !isForward && h("span", { "aria-hidden": "true" }, "← ");
  return h("div", {}, h("dt", { title }, arrow, name), h("dd", {}, content));
}

/** @param {Entity} entity @param {Link[]} links @param {AbortSignal} signal */
export function facts(entity, links, signal) {
  const { indirect, helpers, records } = indirectFacts(entity, links);
  const members = links.find(({ isForward, predicate }) => !isForward && predicate === RDF_TYPE);
  /** @param {Link} link */
  const linkRow = (link) =>
    row(link.predicate, link.isForward, link.name(), values(entity, link, signal));
  /** @param {Link} link */
  const factOf = (link) => entity.facts.find((fact) => fact.predicate && startsWith(fact, link));
  /** The server gives one fact for a link and its inverse. @param {Link} link */
  const isEcho = (link) =>
    !factOf(link) &&
    links.some(
      (other) =>
        other.isForward !== link.isForward &&
        other.total === link.total &&
        factOf(other) &&
        link.terms.every((term) => other.terms.includes(term)),
    );
  const direct = links.filter(
    (link) => link !== members && !helpers.includes(link) && !isEcho(link),
  );
  const main = mainFacts(entity);
  /** @param {Fact | undefined} fact */
  const place = (fact) => (fact && main.includes(fact) ? main.indexOf(fact) : main.length);
  const placed = [
    ...direct.map((link) => ({
      fact: factOf(link),
      isForward: link.isForward,
      isName: link.isForward && !factOf(link) && noteOn(link.predicate).naming,
      row: linkRow(link),
    })),
    ...records.map((link) => ({
      fact: main.find((fact) => startsWith(fact, link)),
      isForward: link.isForward,
      isName: false,
      row: linkRow(link),
    })),
    ...indirect.map((fact) => ({
      fact,
      isForward: !fact.incoming,
      isName: false,
      row: indirectRow(entity, fact, signal),
    })),
  ].sort((a, b) => place(a.fact) - place(b.fact));
  // A thing of which the graph says nothing else shows what there is.
  const folds = main.length > 0 || members;
  const parts = Map.groupBy(placed, ({ fact, isForward, isName }) => {
    if (fact?.qualifier) return "qualifiers";
    if (folds && (fact?.naming || fact?.identifier || isName)) return "names";
    // A link that is the same for nearly everything still says much of the thing that it leads to.
    const isTelling =
      fact?.incoming && fact.terms.some((term) => !noteOn(term).nameless && !noteOn(term).address);
    if (folds && fact?.bookkeeping && !isTelling) return "bookkeeping";
    return isForward ? "own" : "incoming";
  });
  /** @param {"names" | "qualifiers" | "bookkeeping" | "own" | "incoming"} part */
  const rows = (part) => parts.get(part)?.map(({ row }) => row) ?? [];
  /** @param {string} title @param {HTMLElement[]} some */
  const list = (title, some) => some.length > 0 && section(title, h("dl", "facts card", some));
  /** @param {string} title @param {HTMLElement[]} some */
  const folded = (title, some) =>
    some.length > 0 &&
    h("details", "records", h("summary", {}, title), h("dl", "facts card", some));
  return [
    members &&
      section(
        "Things of this kind",
        h("div", "facts card", h("div", "members", values(entity, members, signal))),
      ),
    list("Facts", rows("own")),
    list("What points here", rows("incoming")),
    folded("Its names and identifiers", rows("names")),
    folded("Bookkeeping", rows("bookkeeping")),
    folded("The records behind these facts", [
      ...rows("qualifiers"),
      ...helpers.filter((link) => !records.includes(link)).map(linkRow),
    ]),
  ];
}
