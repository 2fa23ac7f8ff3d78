// The links of which every form of the map is made.

/** @import { Content } from "../dom.js" */
/** @import { OutlineRelation } from "../replies.js" */
/** @import { Kind } from "./model.js" */
import { address } from "../address.js";
import { h, spoken } from "../dom.js";
import { counted, figure } from "../numbers.js";

/** A longer name loses its middle, and is whole in its tooltip. */
const LONGEST = 48;

/** @param {string} name */
function shortened(name) {
  const letters = [...name];
  if (letters.length <= LONGEST) return name;
  return [...letters.slice(0, LONGEST / 2), "…", ...letters.slice(1 - LONGEST / 2)].join("");
}

/** A name that may wrap before the capitals inside its words. @param {string} name */
function wrappable(name) {
  const parts = shortened(name).split(/(?<=\p{Ll})(?=\p{Lu})/u);
  return h(
    "bdi",
    {},
    parts.map((part, at) => [at > 0 && h("wbr"), part]),
  );
}

/** @param {Kind} kind */
export function fullName({ name, note }) {
  return note ? `${name} (${note})` : name;
}

/** @param {Kind} kind */
export function kindText({ name, note, count }) {
  const details = h("span", "map-count", figure(count), note && [" · ", wrappable(note)]);
  return [wrappable(name), " ", details];
}

/** A link that centres the map on a kind. @param {Kind} kind @param {string} style @param {Content} [content] */
export function centreLink(kind, style, content) {
  const title = `Centre on ${fullName(kind)}`;
  const href = address("overview", { kind: kind.id });
  return h("a", { class: style, href, title, "data-centre": kind.id }, content ?? spoken(title));
}

/** @param {Kind} kind @param {boolean} isCentre */
export function kindBox(kind, isCentre) {
  const href = address("search", { q: kind.name, reading: kind.reading });
  const title = `Search for ${fullName(kind)}`;
  return h(
    "div",
    isCentre ? "map-kind map-centre" : "map-kind",
    h("a", { class: "map-name", href, title }, kindText(kind)),
    !isCentre && centreLink(kind, "map-target"),
  );
}

/** @param {Kind} from @param {OutlineRelation} relation @param {Kind} [to] */
export function relationLink(from, { name, count, reading }, to) {
  const href = address("search", { q: `${name.replaceAll(" › ", " ")} of ${from.name}`, reading });
  const owner = `${name.endsWith(" of") ? ", from" : " of"} ${fullName(from)}`;
  const ends = `${owner}${to ? `, to ${fullName(to)}` : ""}`;
  const title = `Search for ${name}${owner} (about ${counted(count, "thing")})`;
  return h("a", { class: "map-relation", href, title }, wrappable(name), spoken(ends));
}
