// The map centred on one kind: what points at it, what it points at, and its values.

/** @import { Kind, Link } from "./model.js" */
import { h } from "../dom.js";
import { abridged } from "./abridged.js";
import { kindBox, relationLink } from "./parts.js";

/** How many are shown at first: kinds on a side, relations on an arrow, and values of a sort. */
const [KINDS, RELATIONS, VALUES] = [7, 5, 16];

/** The sorts of value under each heading. Any other is text. */
const SORTS = new Map([
  ["number", "Numbers"],
  ["year", "Dates and times"],
  ["date", "Dates and times"],
  ["duration", "Dates and times"],
  ["boolean", "Yes or no"],
  ["code", "Codes"],
]);

/** @param {Link[]} links @param {"from" | "to"} far The end that is not in the centre. */
function arms(links, far) {
  /** @param {Link} link */
  const arm = ({ from, to, relations }) => {
    const names = abridged(h("div", "map-names"), relations, RELATIONS, (relation) =>
      relationLink(from, relation, to),
    );
    return h("div", "map-arm", h("div", "map-shaft", names), kindBox({ from, to }[far], false));
  };
  const name = far === "to" ? "What it points at" : "What points at it";
  const side = h("div", { class: `map-arms map-${far}`, role: "group", "aria-label": name });
  return links.length > 0 && abridged(side, links, KINDS, arm);
}

/** @param {Kind} kind */
function values(kind) {
  const sorts = Map.groupBy(kind.values, ({ to }) => SORTS.get(to) ?? "Names and text");
  const rows = [...sorts].map(([sort, relations]) => [
    h("dt", "quiet", sort),
    abridged(h("dd"), relations, VALUES, (relation) => relationLink(kind, relation)),
  ]);
  return rows.length > 0 && h("dl", "map-values", rows);
}

/** @param {Kind} kind */
export function centredMap(kind) {
  const { incoming, outgoing } = kind;
  const isAlone = incoming.length + outgoing.length === 0;
  return [
    h("div", "map-star", arms(incoming, "from"), kindBox(kind, true), arms(outgoing, "to")),
    isAlone && h("p", "map-caption quiet", "Nothing joins it to another kind."),
    values(kind),
  ];
}
