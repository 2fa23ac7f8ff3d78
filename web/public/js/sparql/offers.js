// Chooses and ranks what the editor offers at the caret.

/** @import { Place } from "./place.js" */
/** @import { Entry, Vocabulary } from "./vocabulary.js" */
import { placeAt } from "./place.js";
import { abbreviate, declaredIn, inForce } from "./prefixes.js";
import { namespaceOf, wordsOf } from "./vocabulary.js";

/**
 * @typedef {object} Offer
 * @property {string} text What is written in place of the word.
 * @property {string} label
 * @property {boolean} [continues] Whether it is only the start of a name.
 */

/** So many prefixes may stand before the terms, which leaves room for those. */
const LEADING_PREFIXES = 2;
/** Fewer letters than this match only at the start of a word. */
const SHORTEST_INSIDE = 3;
const NO_MATCH = 4;

/**
 * 0 for the whole name, 1 for its start, 2 for the start of a later word and 3 for any other part.
 * Spaces do not count.
 * @param {string[]} words @param {string} sought
 */
function rankOf(words, sought) {
  const whole = words.join("");
  if (!whole.includes(sought)) return NO_MATCH;
  if (whole.startsWith(sought)) return whole === sought ? 0 : 1;
  if (words.some((_, at) => words.slice(at).join("").startsWith(sought))) return 2;
  return sought.length >= SHORTEST_INSIDE && words.some((word) => word.includes(sought))
    ? 3
    : NO_MATCH;
}

/** The best matches first, and equals in their own order. @param {Entry[]} entries @param {string} typed */
function matching(entries, typed) {
  const sought = wordsOf(typed).join("");
  if (!sought) return entries;
  return entries
    .map((entry) => ({ entry, rank: Math.min(...entry.names.map((name) => rankOf(name, sought))) }))
    .filter(({ rank }) => rank < NO_MATCH)
    .sort((a, b) => a.rank - b.rank)
    .map(({ entry }) => entry);
}

/** @param {Entry[]} entries @param {string} namespace */
function within(entries, namespace) {
  return entries.filter(({ term }) => term.startsWith(`<${namespace}`));
}

/** @param {Place} place @param {Vocabulary} vocabulary */
function fitting({ role, typed }, { classes, kinds, predicates, others }) {
  const isNamed = /[:<]/.test(typed);
  if (role === "class") return classes;
  if (role === "predicate")
    return typed.includes(":") ? [...predicates, ...others.slice(0, 1)] : predicates;
  // Elsewhere a bare word may be a keyword or a function, and few terms are wanted.
  if (isNamed) return [...kinds, ...predicates, ...others.slice(1)];
  return role === "object" ? kinds : [];
}

/** Of several terms in Wikibase's namespaces for one property, the likeliest. @param {Entry[]} entries */
function withoutRepeats(entries) {
  const groups = Map.groupBy(
    entries,
    ({ term }) => /^<[^>]*\/prop\/[^>]*?(P\d+)>$/.exec(term)?.[1] ?? term,
  );
  return [...groups.values()].flatMap((group) => group.slice(0, 1));
}

/** After "<", the terms whose IRI or name has what is typed. @param {Entry[]} entries @param {string} typed */
function iris(entries, typed) {
  const byIri = entries.filter(({ term }) => term.includes(typed));
  const found = new Set([...within(entries, typed), ...matching(entries, typed), ...byIri]);
  return [...found].map(({ term, label }) => ({ text: term, label }));
}

/** After "prefix:", the terms of that namespace. @param {Entry[]} entries @param {string} typed @param {Map<string, string>} prefixes */
function prefixedNames(entries, typed, prefixes) {
  const name = typed.slice(0, typed.indexOf(":"));
  const namespace = prefixes.get(name);
  if (namespace === undefined) return [];
  return matching(within(entries, namespace), typed.slice(name.length + 1)).flatMap(
    ({ term, label }) => {
      const text = abbreviate(term, [[name, namespace]]);
      // The namespace of p: also starts those of wdt: and ps:, whose terms are not meant.
      return text === term && abbreviate(term, prefixes) !== term ? [] : [{ text, label }];
    },
  );
}

/** @param {Place} place @param {Vocabulary} vocabulary @param {Map<string, string>} prefixes @returns {Offer[]} */
function names(place, vocabulary, prefixes) {
  const [{ typed, role, takesPath }, entries] = [place, fitting(place, vocabulary)];
  if (typed.startsWith("<")) return iris(entries, typed.slice(1));
  if (typed.includes(":")) return prefixedNames(entries, typed, prefixes);
  const paths = role === "predicate" && takesPath ? vocabulary.paths : [];
  /** @param {Entry} entry */
  const isOwn = ({ term }) =>
    Number(place.classes.some((kind) => vocabulary.owned.get(kind)?.has(term)));
  const ranked = matching([...withoutRepeats(entries), ...paths], typed).toSorted(
    (a, b) => isOwn(b) - isOwn(a),
  );
  const terms = ranked.map(({ term, label }) => ({
    text: abbreviate(term, prefixes),
    label,
  }));
  const starts = [...prefixes]
    .filter(([name]) => name.startsWith(typed))
    .sort(([a], [b]) => a.localeCompare(b))
    .map(([name, namespace]) => ({ text: `${name}:`, label: namespace, continues: true }));
  const leading = starts
    .filter(({ label }) => typed && entries.some(({ term }) => namespaceOf(term) === label))
    .slice(0, LEADING_PREFIXES);
  return [...new Set([...leading, ...terms, ...starts])];
}

/** The namespaces of the graph's terms, the one with the most first. @param {Vocabulary} vocabulary */
function namespacesOf({ kinds, predicates }) {
  const groups = Map.groupBy([...kinds, ...predicates], ({ term }) => namespaceOf(term));
  return [...groups].sort(([, a], [, b]) => b.length - a.length).map(([namespace]) => namespace);
}

/** After PREFIX. @param {Place} place @param {Vocabulary} vocabulary @param {Map<string, string>} declared @returns {Offer[]} */
function declarations({ typed, following }, vocabulary, declared) {
  const [used, hasIri] = [new Set(namespacesOf(vocabulary)), /^\s*</.test(following)];
  return [...inForce(new Map(), vocabulary.prefixes)]
    .filter(([name]) => !declared.has(name) && `${name}:`.startsWith(typed))
    .sort(([a, x], [b, y]) => Number(used.has(y)) - Number(used.has(x)) || a.localeCompare(b))
    .map(([name, iri]) => ({ text: hasIri ? `${name}:` : `${name}: <${iri}>`, label: "" }));
}

/** After "PREFIX name:". @param {Place} place @param {Vocabulary} vocabulary @returns {Offer[]} */
function namespaces({ typed, previous, following }, vocabulary) {
  if (/^\s*</.test(following)) return [];
  const usual = Object.entries(vocabulary.prefixes).filter(([name]) => `${name}:` === previous);
  return [...new Set([...usual.map(([, iri]) => iri), ...namespacesOf(vocabulary)])]
    .filter((iri) => iri.toLowerCase().includes(typed.replace(/^</, "").toLowerCase()))
    .map((iri) => ({ text: `<${iri}>`, label: "" }));
}

/** The place of the caret, and all that fits it, the best first. @param {string} query @param {number} caret @param {Vocabulary} vocabulary */
export function offersAt(query, caret, vocabulary) {
  const declared = declaredIn(query);
  const prefixes = inForce(declared, vocabulary.prefixes);
  const place = placeAt(query, caret, prefixes);
  if (!place) return;
  if (place.role === "prefix") return { place, offers: declarations(place, vocabulary, declared) };
  if (place.role === "namespace") return { place, offers: namespaces(place, vocabulary) };
  return { place, offers: names(place, vocabulary, prefixes) };
}
