// The triples that prove one row.

/** @import { Answer } from "../replies.js" */
/** @import { Shown } from "./result.js" */
import { Failure, get } from "../api.js";
import { button, h } from "../dom.js";
import { scroller } from "../layout.js";
import { awaited } from "../loading.js";
import { drawAnswer } from "./picture.js";
import { groupByShape } from "./shapes.js";

/** A count or a total is proved by so many of its things. */
const THINGS = 3;

/** @param {Answer[]} answers */
function proof(answers) {
  const shown = answers.slice(0, THINGS);
  const trees = groupByShape(shown)
    .flat()
    .map(({ tree, answer }) => drawAnswer(tree, answer));
  const lines = new Set(shown.flatMap(({ triples }) => triples.map((own) => `${own.join(" ")} .`)));
  if (trees.length === 0) {
    return h(
      "p",
      "quiet",
      "No triples were found for this row alone. Its SPARQL says why it is here.",
    );
  }
  const triples = scroller("Triples", h("pre", {}, [...lines].join("\n")));
  return [
    trees,
    answers.length > THINGS &&
      h("p", "quiet", `These are ${THINGS} of the things behind this row.`),
    lines.size > 0 && h("details", {}, h("summary", {}, "As triples"), triples),
  ];
}

/**
 * A button that opens a row's proof in a row below it.
 * @param {number} place The row's place among all rows. @param {(string | null)[]} cells
 * @param {Shown} shown
 */
export function proofButton(place, cells, { asked, limit, signal }) {
  /** @type {HTMLElement | undefined} */
  let opened;
  const make = async () => {
    const fields = { ...asked, row: String(place), rows: 1, limit };
    const { answers, result } = await get("search", fields, signal);
    if (JSON.stringify(result?.rows) !== JSON.stringify([cells])) {
      throw Failure.changed();
    }
    return proof(answers);
  };
  const attributes = { class: "plain", "aria-expanded": "false" };
  const element = button(
    { ...attributes, "aria-label": `Proof of row ${place + 1}` },
    "Proof",
    () => {
      opened ??= h("tr", "proof", h("td", { colspan: cells.length + 1 }, awaited(signal, make)));
      element.ariaExpanded = String(!opened.isConnected);
      if (opened.isConnected) opened.remove();
      else element.closest("tr")?.after(opened);
    },
  );
  return element;
}
