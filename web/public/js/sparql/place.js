// Tells what may be written at the caret. The query is unfinished, so it cannot be parsed: a state
// machine follows the triple patterns, with a stack for the brackets, and skips what it does not know.

/** @import { Token } from "./tokens.js" */
import { RDF_TYPE } from "../terms.js";
import { expand } from "./prefixes.js";
import { tokens } from "./tokens.js";

/**
 * What stands at a place. A `prefix` and a `namespace` are the two parts of a declaration, and a
 * `name` is any other IRI.
 * @typedef {"prefix" | "namespace" | "class" | "predicate" | "object" | "name"} Role
 */
/**
 * @typedef {object} Place
 * @property {Role} role
 * @property {string} typed The word, up to the caret.
 * @property {number} start
 * @property {number} end Where the word ends, which may be after the caret.
 * @property {boolean} takesPath Whether a whole property path may stand here.
 * @property {string[]} classes Those that the query has given the subject so far.
 * @property {string} previous The token before the word.
 * @property {string} following The text after the word.
 */
/**
 * The inside of one pair of brackets. `clauses` are those of a query or a subquery, and `terms`
 * are an expression, a collection or the data of VALUES.
 * @typedef {object} Scope
 * @property {"clauses" | "triples" | "path" | "terms"} holds
 * @property {"subject" | "predicate" | "object" | "punctuation" | "bracket"} expects
 * @property {string[]} predicate The tokens of the current predicate or path.
 * @property {string} subject The token of the current subject.
 * @property {string} keyword The last keyword, in lower case.
 * @property {boolean} isTemplate Whether it is a part of CONSTRUCT that allows no paths.
 */

const TERMS = ["iri", "string", "variable", "name", "number"];
const WORDS = ["iri", "name", "keyword"];
/** After these, a name or a variable is not the subject of a triple. */
const HEADS = ["filter", "bind", "values", "graph", "service"];
const KEYWORDS =
  /^(filter|bind|values|graph|service|optional|minus|union|not|exists|select|true|false)$/i;
const BEFORE_NAMES = ["from", "named", "describe"];

/** @param {Scope["holds"]} holds @param {Partial<Scope>} [rest] @returns {Scope} */
function scopeOf(holds, rest) {
  return {
    holds,
    expects: "subject",
    subject: "",
    predicate: [],
    keyword: "",
    isTemplate: false,
    ...rest,
  };
}

/** @param {Scope} scope @param {string} text */
function readTerm(scope, text) {
  if (scope.expects === "subject")
    Object.assign(scope, { expects: "predicate", subject: text, predicate: [] });
  else if (scope.expects === "object") scope.expects = "punctuation";
  else if (scope.expects === "predicate") {
    scope.predicate.push(text);
    scope.expects = "object";
  }
}

/** Gives the scope that a bracket opens, and moves `outer` past it. @param {Scope} outer @param {string} bracket */
function open(outer, bracket) {
  const { holds, expects, keyword, isTemplate } = outer;
  if (bracket === "{") {
    Object.assign(outer, { expects: "subject", keyword: "" });
    if (keyword === "values") return scopeOf("terms");
    return scopeOf("triples", { isTemplate: keyword === "construct" });
  }
  if (expects !== "bracket") readTerm(outer, bracket);
  else if (keyword !== "values") outer.expects = "subject";
  if (bracket === "[") return scopeOf("triples", { expects: "predicate", isTemplate });
  const isPath = holds === "path" || (holds === "triples" && expects === "predicate");
  return scopeOf(isPath ? "path" : "terms");
}

/** @param {Scope} scope @param {string} keyword */
function readKeyword(scope, keyword) {
  // The pattern of CONSTRUCT WHERE is also its template.
  if (scope.keyword !== "construct" || !["from", "named", "where"].includes(keyword)) {
    scope.keyword = keyword;
  }
  if (keyword === "select") scope.holds = "clauses";
  if (HEADS.includes(keyword)) scope.expects = "bracket";
}

/** @param {Scope} scope @param {string} mark */
function readMark(scope, mark) {
  if (mark === ".") scope.expects = "subject";
  else if (mark === ",") scope.expects = "object";
  else if (mark === ";") Object.assign(scope, { expects: "predicate", predicate: [] });
  else if ("/|^!".includes(mark) && ["predicate", "object"].includes(scope.expects)) {
    scope.predicate.push(mark);
    scope.expects = "predicate";
  }
}

/** The innermost scope that is still open after some tokens. @param {Token[]} before */
function scopeAfter(before) {
  /** @type {Scope[]} */
  const outer = [];
  let scope = scopeOf("clauses");
  for (const { text, kind } of before) {
    if (TERMS.includes(kind) || /^(a|true|false)$/.test(text)) readTerm(scope, text);
    else if (kind === "keyword") readKeyword(scope, text.toLowerCase());
    else if ("{[(".includes(text)) {
      outer.push(scope);
      scope = open(scope, text);
    } else if ("}])".includes(text)) scope = outer.pop() ?? scope;
    else if (scope.holds === "triples") readMark(scope, text);
  }
  return scope;
}

/** @param {Scope} scope @param {Token[]} before @param {Map<string, string>} prefixes @returns {Role | undefined} */
function roleOf({ holds, expects, predicate }, before, prefixes) {
  const [last = "", second] = [-1, -2].map((at) => before.at(at)?.text.toLowerCase());
  if (last === "prefix") return "prefix";
  if (second === "prefix") return last.endsWith(":") ? "namespace" : undefined;
  if (last === "^^" || holds === "terms") return "name";
  if (holds === "clauses") return BEFORE_NAMES.includes(last) ? "name" : undefined;
  if (holds === "path" || expects === "predicate") return "predicate";
  if (expects === "punctuation") return undefined;
  if (expects !== "object") return "name";
  // A class also ends a path such as wdt:P50/a or a/rdfs:subClassOf*.
  const [step = "", mark] = [predicate.at(-1), predicate.at(-2)];
  const term = step === "a" ? RDF_TYPE : expand(step, prefixes);
  const isClass = term === RDF_TYPE || term.endsWith("/rdf-schema#subClassOf>");
  return isClass && mark !== "^" && mark !== "!" ? "class" : "object";
}

/**
 * Where the word at the caret starts and ends. There is none in a string, a comment, a variable or
 * a number.
 * @param {string} query @param {Token[]} all @param {number} caret @returns {[number, number] | undefined}
 */
function wordAt(query, all, caret) {
  // An IRI that lacks its ">" has been cut into other tokens, of which one may look like a comment.
  const bracket = all.findLast(({ text, end }) => text === "<" && end <= caret);
  if (bracket && /^[^\s<>"'{}()|^`\\?$=]*$/.test(query.slice(bracket.end, caret))) {
    return [bracket.end - 1, caret];
  }
  const token = all.find(({ end }) => end >= caret);
  if (!token || caret === 0 || token.kind === "other") return [caret, caret];
  if (!WORDS.includes(token.kind) || (token.kind === "iri" && token.end === caret)) return;
  return [token.end - token.text.length, token.end];
}

/**
 * Where a label of several words starts, if the word at `start` ends one. No keyword may stand
 * where a predicate or a class does, but for `a`.
 * @param {Token[]} all @param {number} start @param {Map<string, string>} prefixes
 */
function labelStart(all, start, prefixes) {
  const before = meaningful(all, start);
  let first = start;
  for (
    let last = before.pop();
    last?.kind === "keyword" && last.text !== "a";
    last = before.pop()
  ) {
    if (KEYWORDS.test(last.text)) return start;
    first = last.end - last.text.length;
  }
  const rest = meaningful(all, first);
  return ["predicate", "class"].includes(roleOf(scopeAfter(rest), rest, prefixes) ?? "")
    ? first
    : start;
}

/** @param {Token[]} all @param {number} end */
function meaningful(all, end) {
  return all.filter((token) => token.end <= end && token.kind !== "comment" && token.text.trim());
}

/** @param {string} query @param {number} caret @param {Map<string, string>} prefixes @returns {Place | undefined} */
export function placeAt(query, caret, prefixes) {
  const all = tokens(query);
  const word = wordAt(query, all, caret);
  if (!word) return;
  const isBare = !/[:<]/.test(query.slice(word[0], caret));
  const [start, end] = [isBare ? labelStart(all, word[0], prefixes) : word[0], word[1]];
  const before = meaningful(all, start);
  const [scope, typed] = [scopeAfter(before), query.slice(start, caret)];
  const role = roleOf(scope, before, prefixes);
  const previous = before.at(-1)?.text ?? "";
  const compares = scope.holds === "terms" && typed.startsWith("<") && /^[?$\d)]/.test(previous);
  if (!role || compares) return;
  const takesPath = scope.holds === "triples" && !scope.isTemplate && !/^[\^!]$/.test(previous);
  const classes = before.flatMap(({ text }, at) =>
    text === scope.subject && before[at + 1]?.text === "a"
      ? expand(before[at + 2]?.text ?? "", prefixes)
      : [],
  );
  return { role, typed, start, end, takesPath, classes, previous, following: query.slice(end) };
}
