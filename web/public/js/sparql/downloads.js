// Saves a query's whole result as a file.

/** @import { Query } from "./protocol.js" */
import { button, fill, h } from "../dom.js";
import { failureNotice } from "../notices.js";
import { textOf } from "../terms.js";
import { getRows, post } from "./protocol.js";

const CSV = { name: "CSV", extension: "csv", type: "text/csv" };
const RESULTS = [
  { name: "JSON", extension: "json", type: "application/sparql-results+json" },
  { name: "XML", extension: "xml", type: "application/sparql-results+xml" },
];
const GRAPHS = [
  { name: "Turtle", extension: "ttl", type: "text/turtle" },
  { name: "N-Triples", extension: "nt", type: "application/n-triples" },
];
const FORMATS = { rows: [CSV, ...RESULTS], boolean: RESULTS, graph: [...GRAPHS, CSV] };

/** An apostrophe keeps a spreadsheet from running a cell as a formula. @param {string} text */
function cell(text) {
  const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text);
  const inert = !isNumber && /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The endpoint's own CSV must give values unchanged, so this is made here. @param {Query} query @param {AbortSignal} signal */
async function spreadsheet(query, signal) {
  const { columns, rows } = await getRows(query, Number.POSITIVE_INFINITY, signal);
  const lines = [columns, ...rows].map((row) => `${row.map(textOf).map(cell).join(",")}\r\n`);
  // Without the byte-order mark, Excel does not read UTF-8.
  return new Blob(["\ufeff", ...lines], { type: CSV.type });
}

/** @param {Blob} blob @param {string} name */
function save(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {Query} query @param {keyof typeof FORMATS} form
 * @param {HTMLElement} problem Where a failure is shown. @param {AbortSignal} signal
 */
export function downloads(query, form, problem, signal) {
  /** @param {typeof CSV} format */
  const download = async (format) => {
    fill(problem);
    try {
      const blob =
        format === CSV
          ? spreadsheet(query, signal)
          : (await post(query, format.type, signal)).blob();
      save(await blob, `result.${format.extension}`);
    } catch (error) {
      fill(problem, failureNotice(error));
    }
  };
  const buttons = FORMATS[form].map((format) =>
    button({ class: "plain", "aria-label": `Download ${format.name}` }, format.name, () =>
      download(format),
    ),
  );
  return h("span", "actions", h("span", "quiet", "Download"), buttons);
}
