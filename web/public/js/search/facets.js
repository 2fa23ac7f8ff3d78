// The facets beside a list.

/** @import { Facet, FacetRange, Facets, Labels } from "../replies.js" */
/** @import { Asked, Steer } from "./asked.js" */
import { button, form, h } from "../dom.js";
import { pager } from "../loading.js";
import { counted, figure } from "../numbers.js";
import { labelOf } from "../terms.js";

/** The values that are shown at first. */
const FIRST = 5;
/** Below this width the facets stand above the list, and are folded. */
const BESIDE = matchMedia("(width >= 52rem)");

/** @param {Facet} facet @param {Labels} labels @param {Asked} asked @param {Steer} steer */
function valueList({ id, values, distinct }, labels, asked, steer) {
  const items = values.map(({ term, things }) => {
    const filter = `${id}=${term}`;
    const isOn = asked.filter.includes(filter);
    const filters = isOn ? asked.filter.filter((own) => own !== filter) : [...asked.filter, filter];
    const label = labelOf(term, labels);
    const content = [h("bdi", {}, label), " ", h("span", "count", figure(things))];
    const attributes = { "aria-pressed": String(isOn), "data-key": filter, title: label };
    return h(
      "li",
      {},
      button(attributes, content, () => steer({ filter: filters }, filter)),
    );
  });
  const list = h("ul", {}, items.slice(0, FIRST));
  const rest = distinct > values.length && `and ${counted(distinct - values.length, "rarer one")}`;
  const more = pager("More", items.length > FIRST ? FIRST : null, async () => {
    list.append(...items.slice(FIRST), ...(rest ? [h("li", "quiet", rest)] : []));
    return null;
  });
  return [list, more];
}

/** @param {Facet} facet @param {FacetRange} range @param {Asked} asked @param {Steer} steer */
function rangeForm({ id, name }, { least, greatest, unit }, asked, steer) {
  const own = asked.filter.find((filter) => filter.startsWith(`${id}:`));
  const bounds = own?.slice(id.length + 1).split("..") ?? [];
  /** @param {string} side @param {number} extreme @param {string | undefined} value */
  const field = (side, extreme, value) => {
    const placeholder = String(extreme);
    const attributes = { "aria-label": `${name} ${side}`, "data-key": `${id} ${side}` };
    return h("input", { type: "number", step: "any", placeholder, value, ...attributes });
  };
  const [from, to] = [field("from", least, bounds[0]), field("to", greatest, bounds[1])];
  const submit = () => {
    const ends = [from, to].map(({ value }) => value && String(Number(value)));
    if (ends.every(Boolean)) ends.sort((a, b) => Number(a) - Number(b));
    const others = asked.filter.filter((filter) => filter !== own);
    const filter = ends.some(Boolean) ? [...others, `${id}:${ends.join("..")}`] : others;
    steer({ filter }, `${id} ${document.activeElement === to ? "to" : "from"}`);
  };
  const apply = h("button", { "aria-label": `Narrow by ${name}` }, "Go");
  const dash = h("span", { "aria-hidden": "true" }, "–");
  return [
    form("range", submit, from, dash, to, apply),
    unit === "minute" && h("p", "quiet", "minutes"),
  ];
}

/** @param {Facets} facets @param {Labels} labels @param {Asked} asked @param {Steer} steer */
export function facetPanel({ facets }, labels, asked, steer) {
  const groups = facets.map((facet) =>
    h(
      "div",
      { class: "facet", role: "group", "aria-label": facet.name },
      h("h3", {}, h("bdi", {}, facet.name)),
      facet.range
        ? rangeForm(facet, facet.range, asked, steer)
        : valueList(facet, labels, asked, steer),
    ),
  );
  const summary = h("summary", {}, "Narrow it down");
  const attributes = { class: "facets", open: BESIDE.matches };
  return groups.length > 0 && h("details", attributes, summary, h("div", {}, groups));
}
