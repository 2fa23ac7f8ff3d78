// Templates: the sequences of predicates that paths have.

/** @import { Labels, Template } from "../replies.js" */
import { address } from "../address.js";
import { get } from "../api.js";
import { h, joined } from "../dom.js";
import { pager } from "../loading.js";
import { ranking } from "../ranking.js";
import { labelOf } from "../terms.js";

const PAGE = 12;

/** @param {string[]} predicates @param {Labels} labels */
export function templateName(predicates, labels) {
  const names = predicates.map((predicate) => h("bdi", {}, labelOf(predicate, labels)));
  return joined(names, " › ");
}

/** The commonest first. @param {AbortSignal} signal */
export async function templateRanking(signal) {
  /** @param {string} [after] */
  const getPage = (after) => get("paths/templates", { limit: PAGE, after }, signal);
  const first = await getPage();
  const list = ranking(first.templates[0]?.paths ?? 1);
  /** @param {{templates: Template[], labels: Labels, next: string | null}} page */
  const add = ({ templates, labels, next }) => {
    for (const { id, predicates, paths } of templates) {
      const href = address("paths", { template: id });
      list.add(
        h(
          "a",
          { href, class: "term", title: predicates.join(" ") },
          templateName(predicates, labels),
        ),
        paths,
      );
    }
    return next;
  };
  const more = pager("More templates", add(first), async (after) => add(await getPage(after)));
  return h("div", "card", list.element, more);
}
