// Runs a search, and lays out what it gives.

/** @import { Answer, Search, View } from "../replies.js" */
/** @import { Asked, Steer } from "./asked.js" */
import { address } from "../address.js";
import { get } from "../api.js";
import { h } from "../dom.js";
import { section } from "../layout.js";
import { notice, unlessEmpty } from "../notices.js";
import { counted, duration } from "../numbers.js";
import { namesakes } from "../terms.js";
import { isSteered, plainly } from "./asked.js";
import { answerCard } from "./card.js";
import { fold } from "./marking.js";
import { nameCard, VALUES } from "./name.js";
import { otherReadings, resultCard } from "./result.js";
import { groupByShape } from "./shapes.js";
import { exampleSearches } from "./welcome.js";

/** The rows shown at first in the best group, and in the others. */
const [FIRST_ROWS, LATER_ROWS] = [8, 3];
const NOTHING = { took_ms: 0, truncated: false, answers: [], result: null, readings: [] };

/** @typedef {Search & {asked: Asked, limit: number, isReadingGone?: boolean}} Found */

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
  const { limit } = sizes;
  const asTyped = await get("search", { ...asked, ...sizes, view: true }, signal).catch((error) => {
    if (error.kind === "not_found" || (error.kind === "invalid" && isSteered(asked))) return null;
    throw error;
  });
  if (!asTyped && isSteered(asked)) {
    const plain = await find(plainly(asked.q, asked.complete), sizes, signal);
    return { ...plain, isReadingGone: true };
  }
  // As for the overview, a store that does not exist yet is an empty one.
  if (!asTyped) return { ...NOTHING, query: asked.q, asked, limit };
  const last = fold(asked.q.split(/\s/).at(-1) ?? "");
  const isLastMissed = asTyped.result?.unmatched.includes(last) ?? true;
  if (asked.complete || isSteered(asked) || !isLastMissed) return { ...asTyped, asked, limit };
  const completed = await find({ ...asked, complete: true }, sizes, signal);
  return wordsMissed(completed) < wordsMissed(asTyped) ? completed : { ...asTyped, asked, limit };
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

/** @param {Answer[]} answers @param {number} first The rows shown in the first card. @param {AbortSignal} signal */
function cards(answers, first, signal) {
  const entities = answers.flatMap((answer) => answer.entities);
  const labels = Object.assign({}, ...answers.map((answer) => answer.labels));
  const setting = { namesakes: namesakes(entities, labels), signal };
  return groupByShape(answers).map((group, at) =>
    answerCard(group, at === 0 ? first : LATER_ROWS, setting),
  );
}

/** What names get in place of a table. @param {View} view @param {Answer[]} answers @param {AbortSignal} signal */
async function drawings({ form }, answers, signal) {
  const [[best] = []] = groupByShape(answers.slice(0, 1));
  if (form === "connection") return cards(answers, FIRST_ROWS, signal);
  if (form !== "name" || !best) return [];
  // A thing has its names in many languages, among which the reader's may not be the first.
  const entity = await get("entity", { term: best.tree.term, limit: 10 * VALUES }, signal);
  return [nameCard(best, entity), ...cards(answers.slice(1), FIRST_ROWS, signal)];
}

/** @param {Found} found @param {Steer} steer @param {AbortSignal} signal */
export async function results(found, steer, signal) {
  const { query, answers, result, view, readings, asked, limit, isReadingGone } = found;
  if (result && view) {
    const shown = { result, view, readings, asked, limit, steer, signal };
    const isProved = view.form === "value" && answers.length > 0;
    const [best] = answers;
    return [
      isReadingGone && notice("A part of this link no longer applies, so this is the plain search"),
      resultCard(shown, await drawings(view, answers, signal)),
      best && best.unmatched.length > 0 && best.matches.length > 0 && partialMatch(best),
      isProved && section("Evidence", cards(answers, FIRST_ROWS, signal)),
    ];
  }
  if (readings.length === 0) return unlessEmpty(({ examples }) => nothingFound(query, examples));
  const advice = h("p", {}, "Add a word that narrows it down.");
  return notice("That would take too much work", advice, otherReadings(readings, asked));
}
