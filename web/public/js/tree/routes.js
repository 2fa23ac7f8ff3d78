// A list of routes, in the order in which the server gives them.

/** @import { Labels, Route, Routes } from "../replies.js" */
import { fill, h, joined } from "../dom.js";
import { pager } from "../loading.js";
import { counted } from "../numbers.js";
import { labelOf } from "../terms.js";
import { drawRoute } from "./route.js";

/** Pages are read until they have added this many drawings, but no more pages than this. */
const [DRAWINGS, TRIES] = [4, 8];

/** A route, which also takes those that pass the same nodes by other links. @param {Route} route @param {Labels} labels */
function routeItem(route, labels) {
  const { nodes, triples } = route;
  const ends = nodes.filter((_, at) => at === 0 || at === nodes.length - 1);
  const note = h("p", { class: "quiet", hidden: true });
  const named = new Set(triples.map(([, predicate]) => predicate));
  /** @type {string[]} */
  const others = [];
  /** @param {Route} parallel @param {Labels} itsLabels */
  const addParallel = (parallel, itsLabels) => {
    for (const [, predicate] of parallel.triples) {
      if (!named.has(predicate)) others.push(labelOf(predicate, itsLabels));
      named.add(predicate);
    }
    const names = others.map((name) => h("bdi", {}, `“${name}”`));
    fill(note, "Also by ", joined(names, ", "));
    note.hidden = others.length === 0;
  };
  return { element: h("li", {}, drawRoute(route, labels, ends), note), addParallel };
}

/** The routes, with a heading wherever their length changes. @param {Routes} first @param {(after: string) => Promise<Routes>} getPage */
export async function routeList(first, getPage) {
  const card = h("div", "card");
  const cutShort = h("p", "quiet", "There may be more, but finding them would take too long.");
  /** @type {Map<string, ReturnType<typeof routeItem>>} */
  const items = new Map();
  let [length, list] = [-1, h("ol")];
  /** @param {Route} route @param {Labels} labels */
  const addRoute = (route, labels) => {
    const key = route.nodes.join(" ");
    if (items.has(key)) return items.get(key)?.addParallel(route, labels);
    if (route.triples.length !== length) {
      [length, list] = [route.triples.length, h("ol", "routes")];
      card.append(h("h3", "quiet", counted(length, "step")), list);
    }
    const item = routeItem(route, labels);
    items.set(key, item);
    list.append(item.element);
  };
  /** @param {Routes} page */
  const add = ({ routes, labels, truncated, next }) => {
    for (const route of routes) addRoute(route, labels);
    cutShort.hidden = !truncated || next !== null;
    return next;
  };
  /** @param {Routes} page */
  const addEnough = async (page) => {
    const wanted = items.size + DRAWINGS;
    let next = add(page);
    for (let tries = 1; next !== null && items.size < wanted && tries < TRIES; tries++) {
      // What has come is worth showing, and "More routes" reports the failure if it lasts.
      const following = await getPage(next).catch(() => null);
      if (!following) break;
      next = add(following);
    }
    return next;
  };
  const more = pager("More routes", await addEnough(first), async (after) =>
    addEnough(await getPage(after)),
  );
  return [card, more, cutShort];
}
