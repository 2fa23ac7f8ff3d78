// The relations of a node in both directions. Those that are one edge are paged by predicate.

/** @import { Content } from "../dom.js" */
/** @import { Entity, Fact, Labels } from "../replies.js" */
/** @import { Link } from "./links.js" */
import { address } from "../address.js";
import { get } from "../api.js";
import { h } from "../dom.js";
import { section } from "../layout.js";
import { pager } from "../loading.js";
import { figure } from "../numbers.js";
import { snippet } from "../snippet.js";
import {
  isBlank,
  isForeign,
  isLiteral,
  isNameless,
  namesakes,
  RDF_TYPE,
  showTerm,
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
    if (isBlank(term) || isNameless(term, labels)) {
      return h(
        "li",
        "record",
        name,
        " ",
        snippet(term, signal, { known: [subject], hasLinks: true }),
      );
    }
    const hint = alike.has(term) && [" ", snippet(term, signal, { known: [subject], most: 2 })];
    return h("li", "thing", name, hint);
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
function indirectRow({ term, labels }, { name, incoming, path, terms, total, truncated }, signal) {
  const count = `${truncated ? "At least " : ""}${figure(total)} in all`;
  const href = address("sparql", { query: `SELECT DISTINCT ?value { ${term} ${path} ?value }` });
  const rest = h("p", "quiet", isBlank(term) ? count : h("a", { href }, count));
  const list = h("ul", {}, items(term, terms, labels, signal));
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
  const { indirect, helpers } = indirectFacts(entity, links);
  const members = links.find(({ isForward, predicate }) => !isForward && predicate === RDF_TYPE);
  const direct = links.filter((link) => link !== members && !helpers.includes(link));
  /** @param {Link} link */
  const linkRow = (link) =>
    row(link.predicate, link.isForward, link.name(), values(entity, link, signal));
  /** The server's order has names first and bookkeeping last. @param {Link} link */
  const place = (link) => {
    const at = entity.facts.findIndex((fact) => fact.predicate && startsWith(fact, link));
    return at < 0 ? entity.facts.length : at;
  };
  /** @param {string} title @param {boolean} isForward */
  const list = (title, isForward) => {
    const placed = [
      ...direct
        .filter((link) => link.isForward === isForward)
        .map((link) => ({ at: place(link), element: linkRow(link) })),
      ...indirect
        .filter(({ incoming }) => incoming !== isForward)
        .map((fact) => ({
          at: entity.facts.indexOf(fact),
          element: indirectRow(entity, fact, signal),
        })),
    ];
    const rows = placed.sort((a, b) => a.at - b.at).map(({ element }) => element);
    return rows.length > 0 && section(title, h("dl", "facts card", rows));
  };
  // Only the records show which of their values belong together.
  const records = h("dl", "facts card", helpers.map(linkRow));
  return [
    members &&
      section(
        "Things of this kind",
        h("div", "facts card", h("div", "members", values(entity, members, signal))),
      ),
    list("Facts", true),
    list("What points here", false),
    helpers.length > 0 &&
      h("details", "records", h("summary", {}, "The records behind these facts"), records),
  ];
}
