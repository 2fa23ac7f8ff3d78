// A result's rows as a table that sorts, pages and opens each row's proof.

/** @import { Result } from "../replies.js" */
/** @import { Asked, Steer } from "./asked.js" */
/** @import { Shown } from "./result.js" */
import { Failure, get } from "../api.js";
import { button, h, spoken } from "../dom.js";
import { scroller } from "../layout.js";
import { pager } from "../loading.js";
import { figure } from "../numbers.js";
import { snippet } from "../snippet.js";
import { isLiteral, namesakes, showTerm } from "../terms.js";
import { proofButton } from "./proof.js";

/** The rows that "More rows" adds. */
const PAGE = 50;

/**
 * Things of one name are told apart by their facts.
 * @param {Result} page @param {number} start The place of its first row. @param {Shown} shown
 */
function rowsOf({ rows, labels }, start, shown) {
  const things = rows.flat().flatMap((term) => (term && !isLiteral(term) ? term : []));
  const alike = namesakes(things, labels);
  /** @param {string | null} term */
  const cell = (term) =>
    h("td", {}, term && [showTerm(term, labels), alike.has(term) && snippet(term, shown.signal)]);
  return rows.map((row, at) =>
    h("tr", {}, row.map(cell), h("td", "action", proofButton(start + at, row, shown))),
  );
}

/** @param {string[]} columns @param {Asked} asked @param {Steer} steer */
function headings(columns, asked, steer) {
  const firstAdded = columns.length - asked.column.length;
  return columns.map((name, at) => {
    const [sort, key] = [String(at), `sort ${at}`];
    const isSorted = asked.sort === sort;
    const sorter = button({ class: "sorter", "data-key": key }, h("bdi", {}, name), () =>
      steer({ sort, descending: isSorted && !asked.descending }, key),
    );
    const remove = () => {
      const column = asked.column.toSpliced(at - firstAdded, 1);
      const isMoved = asked.sort !== null && Number(asked.sort) > at;
      const moved = isMoved ? String(Number(asked.sort) - 1) : asked.sort;
      steer(
        { column, ...(isSorted ? { sort: null, descending: false } : { sort: moved }) },
        "sort 0",
      );
    };
    const remover =
      at >= firstAdded &&
      button({ class: "remove", "aria-label": `Remove the column ${name}` }, "×", remove);
    const order = isSorted && (asked.descending ? "descending" : "ascending");
    return h("th", { scope: "col", "aria-sort": order }, h("div", {}, sorter, remover));
  });
}

/** @param {Shown} shown */
export function rowTable(shown) {
  const { result, asked, limit, steer, signal } = shown;
  const body = h("tbody", {}, rowsOf(result, 0, shown));
  let count = result.rows.length;
  const more = pager(`More rows (${figure(result.total)} in all)`, result.next, async (after) => {
    const fields = { ...asked, after, rows: PAGE, limit };
    const { result: page } = await get("search", fields, signal).catch((error) => {
      if (error.kind !== "stale") throw error;
      throw Failure.changed();
    });
    if (!page) throw new Failure("timeout", "The next rows could not be read.");
    body.append(...rowsOf(page, count, shown));
    count += page.rows.length;
    return page.next;
  });
  const last = h("th", { scope: "col" }, spoken("Proof"));
  const head = h("thead", {}, h("tr", {}, headings(result.columns, asked, steer), last));
  return [scroller("Rows", h("table", {}, head, body)), more];
}
