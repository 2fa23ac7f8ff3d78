// Runs a search, and lays out what it gives.

/** @import { Answer, Search } from "../replies.js" */
import { address } from "../address.js";
import { get } from "../api.js";
import { h } from "../dom.js";
import { getKinds } from "../kinds.js";
import { notice, unlessEmpty } from "../notices.js";
import { counted, duration } from "../numbers.js";
import { namesakes } from "../terms.js";
import { answerCard } from "./card.js";
import { fold } from "./marking.js";
import { groupByShape } from "./shapes.js";
import { exampleSearches } from "./welcome.js";

/** The rows shown at first in the best group, and in the others. */
const [FIRST_ROWS, LATER_ROWS] = [8, 3];

/** @param {Search} search */
function wordsMissed({ answers }) {
  return answers[0]?.unmatched.length ?? Number.POSITIVE_INFINITY;
}

/**
 * A query that was submitted half typed keeps the answers that it had while it was typed.
 * @param {{q: string, limit: number, complete: boolean}} fields @param {AbortSignal} signal
 */
export async function find(fields, signal) {
  // As for the overview, a store that does not exist yet is an empty one.
  const asTyped = await get("search", fields, signal).catch((error) => {
    if (error.kind === "not_found") return null;
    throw error;
  });
  if (!asTyped) return { query: fields.q, took_ms: 0, truncated: false, answers: [] };
  const last = fold(fields.q.split(/\s/).at(-1) ?? "");
  const isLastMissed = asTyped.answers[0]?.unmatched.includes(last) ?? true;
  if (fields.complete || !isLastMissed) return asTyped;
  const completed = await get("search", { ...fields, complete: true }, signal);
  return wordsMissed(completed) < wordsMissed(asTyped) ? completed : asTyped;
}

/** @param {Search} search @param {number} limit */
export function tally({ answers, took_ms, truncated }, limit) {
  if (answers.length === 0) return "No answers";
  const isFull = answers.length === limit;
  const count = counted(answers.length, "answer");
  if (isFull) return `The ${truncated ? "first" : "best"} ${count} in ${duration(took_ms)}`;
  const caveat = truncated ? ". The search was cut short, and more exact words may find more." : "";
  return `${count} in ${duration(took_ms)}${caveat}`;
}

/** @param {string} query @param {string[]} examples */
function nothingFound(query, examples) {
  const overview = h("a", { href: address("overview") }, "see what this graph holds");
  return notice(
    `Nothing matches “${query.trim()}”`,
    h("p", {}, "Check the spelling, try other words, or ", overview, "."),
    exampleSearches(examples),
  );
}

/** @param {Answer} best */
function partialMatch({ unmatched, matches }) {
  /** @param {string} q */
  const link = (q) => h("a", { href: address("search", { q }), dir: "auto" }, q);
  const [missed, used] = [unmatched.join(" "), matches.map(({ words }) => words).join(" ")];
  return notice(
    "These answers match only some of your words",
    h("p", {}, "Check the spelling, or search for ", link(used), " or ", link(missed), " alone."),
  );
}

/** @param {Search} search @param {AbortSignal} signal */
export async function results({ query, answers }, signal) {
  const [best] = answers;
  if (!best) return unlessEmpty(({ examples }) => nothingFound(query, examples));
  const entities = answers.flatMap((answer) => answer.entities);
  const kinds = await getKinds(entities, signal);
  const labels = Object.assign({}, ...answers.map((answer) => answer.labels));
  const setting = { kinds, namesakes: namesakes(entities, labels), signal };
  const cards = groupByShape(answers).map((group, at) =>
    answerCard(group, at === 0 ? FIRST_ROWS : LATER_ROWS, setting),
  );
  return [best.unmatched.length > 0 && partialMatch(best), ...cards];
}
