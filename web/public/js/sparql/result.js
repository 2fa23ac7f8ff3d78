// Runs a query, and shows its result as a table of labels.

/** @import { Query } from "./protocol.js" */
import { getLabels } from "../api.js";
import { checkbox, h } from "../dom.js";
import { scroller, table } from "../layout.js";
import { pager } from "../loading.js";
import { notice } from "../notices.js";
import { counted, duration } from "../numbers.js";
import { isLiteral, showTerm } from "../terms.js";
import { downloads } from "./downloads.js";
import { getRows } from "./protocol.js";
import { formOf } from "./tokens.js";

/** The rows that are read, and those that are added to the table at a time. */
const [MOST_ROWS, PAGE] = [10_000, 100];
const LONGEST_TERM = 2000;

/** @param {string[]} columns @param {string[][]} rows @param {AbortSignal} signal */
async function rowTable(columns, rows, signal) {
  const body = h("tbody");
  /** @param {number} start */
  const add = async (start) => {
    const end = start + PAGE;
    const page = rows.slice(start, end);
    const things = [...new Set(page.flat())].filter((term) => !isLiteral(term));
    // A query can make an IRI that the store would refuse, and that one shows as it is.
    const labels = await getLabels(things, signal).catch(() => ({}));
    /** @param {string} term */
    const cell = (term) =>
      h(
        "td",
        {},
        term && [showTerm(term, labels), h("code", "spelling", term.slice(0, LONGEST_TERM))],
      );
    body.append(...page.map((row) => h("tr", {}, row.map(cell))));
    return end < rows.length ? end : null;
  };
  const more = pager("More rows", await add(0), add);
  return h("div", "card rows", scroller("Result", table(columns, body)), more);
}

function updateNotice() {
  return notice(
    "This is an update, and the page runs only queries",
    h("p", {}, "Nothing was changed. To apply it, save it in a file and run:"),
    h("pre", {}, "pathloom update @FILE"),
  );
}

/** @param {Query} query @param {AbortSignal} signal */
export async function result(query, signal) {
  const form = formOf(query.query);
  if (form === "update") return updateNotice();
  const start = performance.now();
  const { columns, rows, isCut } = await getRows(query, MOST_ROWS, signal);
  const took = duration(performance.now() - start);
  const problem = h("div");
  const saving = downloads(query, form, problem, signal);
  if (form === "boolean") {
    const isTrue = [...columns, ...rows.flat()].includes("true");
    const verdict = h("p", { class: "card figure", role: "status" }, isTrue ? "Yes" : "No");
    return [
      h("div", "toolbar", h("span", "quiet", `Answered in ${took}`), saving),
      problem,
      verdict,
    ];
  }
  if (rows.length === 0) {
    const advice = "The query is sound, but nothing matches it. Try it with one pattern fewer.";
    return notice("No rows", h("p", {}, advice));
  }
  const count = `${isCut ? "The first " : ""}${counted(rows.length, "row")} in ${took}`;
  const grid = await rowTable(columns, rows, signal);
  const exact = checkbox("Exact terms", false);
  exact.input.addEventListener("change", () => grid.classList.toggle("exact", exact.input.checked));
  const status = h("span", { class: "quiet", role: "status" }, count);
  return [h("div", "toolbar", status, exact.element, saving), problem, grid];
}
