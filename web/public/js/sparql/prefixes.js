// The prefixes that hold in a query, and the prefixed names that they allow.

import { tokens } from "./tokens.js";

// PN_CHARS_BASE, PN_CHARS, PN_PREFIX and PN_LOCAL of the SPARQL grammar. The last is without its
// backslash escapes, since a full IRI is easier to read.
const LETTER = String.raw`A-Za-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C-\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD`;
const INNER = String.raw`${LETTER}_\d\-\xB7\u0300-\u036F\u203F\u2040`;
const PERCENT = "%[0-9A-Fa-f]{2}";
const PREFIX = new RegExp(`^(?:[${LETTER}][${INNER}.]*(?<![.]))?$`, "u");
const LOCAL = new RegExp(
  `^(?:[${LETTER}_:0-9]|${PERCENT})(?:[${INNER}.:]|${PERCENT})*(?<![.])$`,
  "u",
);

/** @param {string} iri @param {string | undefined} base */
function resolve(iri, base) {
  // An absolute IRI must stay as it is, and URL would normalise it.
  return /^[a-z][a-z\d+.-]*:/i.test(iri) || !URL.canParse(iri, base)
    ? iri
    : new URL(iri, base).href;
}

/** The namespace of each prefix that a query declares. @param {string} query */
export function declaredIn(query) {
  const words = tokens(query).filter(({ kind, text }) => kind !== "comment" && text.trim());
  /** @type {Map<string, string>} */
  const declared = new Map();
  /** @type {string | undefined} */
  let base;
  for (const [at, { kind, text }] of words.entries()) {
    if (kind !== "iri") continue;
    const [iri, last] = [text.slice(1, -1), words[at - 1]?.text ?? ""];
    if (last.toLowerCase() === "base") base = resolve(iri, base);
    else if (words[at - 2]?.text.toLowerCase() === "prefix" && last.endsWith(":")) {
      declared.set(last.slice(0, -1), resolve(iri, base));
    }
  }
  return declared;
}

/**
 * The prefixes that a query may use, in order of preference: its own, then those of the store that
 * it does not redefine, the longest namespace first.
 * @param {Map<string, string>} declared @param {Record<string, string>} stored
 */
export function inForce(declared, stored) {
  // RDF/XML and JSON-LD allow prefixes that SPARQL does not.
  const inherited = Object.entries(stored).filter(
    ([name]) => !declared.has(name) && PREFIX.test(name),
  );
  const ordered = [[...declared], inherited].flatMap((some) =>
    some.sort(([, a], [, b]) => b.length - a.length),
  );
  return new Map(ordered);
}

/** The term for a prefixed name. Any other text stays as it is. @param {string} name @param {Map<string, string>} prefixes */
export function expand(name, prefixes) {
  const colon = name.indexOf(":");
  const namespace = colon < 0 ? undefined : prefixes.get(name.slice(0, colon));
  return namespace === undefined ? name : `<${namespace}${name.slice(colon + 1)}>`;
}

/** Writes each IRI of a term or a path as a prefixed name, if one is legal. @param {string} path @param {Iterable<[string, string]>} prefixes */
export function abbreviate(path, prefixes) {
  return path.replace(/<([^>]*)>/g, (term, iri) => {
    for (const [name, namespace] of prefixes) {
      const local = iri.slice(namespace.length);
      if (iri.startsWith(namespace) && LOCAL.test(local)) return `${name}:${local}`;
    }
    return term;
  });
}
