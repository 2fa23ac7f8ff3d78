// Runs a search, and lays out what it gives.

/** @import { Answer, Search } from "../replies.js" */
import { address } from "../address.js";
import { get } from "../api.js";
import { h } from "../dom.js";
import { getKinds } from "../kinds.js";
import { section } from "../layout.js";
import { notice, unlessEmpty } from "../notices.js";
import { counted, duration } from "../numbers.js";
import { namesakes } from "../terms.js";
import { answerCard } from "./card.js";
import { fold } from "./marking.js";
import { otherReadings, resultCard } from "./result.js";
import { groupByShape } from "./shapes.js";
import { exampleSearches } from "./welcome.js";

/** The rows shown at first in the best group, and in the others. */
const [FIRST_ROWS, LATER_ROWS] = [8, 3];
const NOTHING = { took_ms: 0, truncated: false, answers: [], result: null, readings: [] };

/**
 * What decides a search's rows.
 * @typedef {object} Asked
 * @property {string} q
 * @property {boolean} complete Whether the last word may be half typed.
 * @property {string | null} reading The id of the reading to run, if not the likeliest.
 */
/** @typedef {Search & {asked: Asked, isReadingGone?: boolean}} Found */

/** @param {Search} search */
function wordsMissed({ result }) {
  return result?.unmatched.length ?? Number.POSITIVE_INFINITY;
}

/**
 * A query that was submitted half typed keeps the answers that it had while it was typed.
 * @param {Asked} asked @param {{limit: number, rows: number}} sizes @param {AbortSignal} signal
 * @returns {Promise<Found>}
 */
export async function find(asked, sizes, signal) {
  const asTyped = await get("search", { ...asked, ...sizes }, signal).catch((error) => {
    if (error.kind === "not_found") return null;
    throw error;
  });
  if (!asTyped && asked.reading) {
    return { ...(await find({ ...asked, reading: null }, sizes, signal)), isReadingGone: true };
  }
  // As for the overview, a store that does not exist yet is an empty one.
  if (!asTyped) return { ...NOTHING, query: asked.q, asked };
  const last = fold(asked.q.split(/\s/).at(-1) ?? "");
  const isLastMissed = asTyped.result?.unmatched.includes(last) ?? true;
  if (asked.complete || asked.reading || !isLastMissed) return { ...asTyped, asked };
  const completed = await find({ ...asked, complete: true }, sizes, signal);
  return wordsMissed(completed) < wordsMissed(asTyped) ? completed : { ...asTyped, asked };
}

/** @param {Search} search */
export function tally({ result, took_ms, truncated }) {
  if (!result) return "No answers";
  const caveat = truncated ? ". The search was cut short, and more exact words may find more." : "";
  return `${counted(result.total, "row")} in ${duration(took_ms)}${caveat}`;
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

/** @param {Answer[]} answers @param {AbortSignal} signal */
async function evidence(answers, signal) {
  const [best] = answers;
  if (!best) return null;
  const entities = answers.flatMap((answer) => answer.entities);
  const kinds = await getKinds(entities, signal);
  const labels = Object.assign({}, ...answers.map((answer) => answer.labels));
  const setting = { kinds, namesakes: namesakes(entities, labels), signal };
  const cards = groupByShape(answers).map((group, at) =>
    answerCard(group, at === 0 ? FIRST_ROWS : LATER_ROWS, setting),
  );
  return section(
    "Evidence for the first rows",
    best.unmatched.length > 0 && partialMatch(best),
    cards,
  );
}

/** @param {Found} found @param {AbortSignal} signal */
export async function results({ query, answers, result, readings, asked, isReadingGone }, signal) {
  if (result) {
    return [
      isReadingGone &&
        notice("The reading in this link no longer applies, so this is the likeliest"),
      resultCard(result, readings, asked, signal),
      await evidence(answers, signal),
    ];
  }
  if (readings.length === 0) return unlessEmpty(({ examples }) => nothingFound(query, examples));
  const advice = h("p", {}, "Add a word that narrows it down.");
  return notice("That would take too much work", advice, otherReadings(readings, asked));
}
