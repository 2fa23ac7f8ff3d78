// What a load did.

/** @import { LoadReport, Problem } from "../replies.js" */
import { address } from "../address.js";
import { h } from "../dom.js";
import { notice } from "../notices.js";
import { counted, figure } from "../numbers.js";

/** @param {string} verb @param {Problem[]} found */
function problems(verb, found) {
  return found.map(({ kind, count, samples }) => {
    const summary = h("summary", {}, `${verb} ${figure(count)}: ${kind}`);
    return h("details", {}, summary, h("pre", {}, samples.join("\n")));
  });
}

/** @param {LoadReport} report */
export function loadReport({ statements, triples, repaired, skipped, warnings }) {
  const element = notice(
    `Loaded ${counted(statements, "statement")}`,
    h("p", {}, `The store now holds ${counted(triples, "triple")}.`),
    problems("Repaired", repaired),
    problems("Skipped", skipped),
    warnings.map((warning) => h("p", {}, warning)),
    h("a", { class: "button primary", href: address("search") }, "Search it"),
  );
  element.classList.add("success");
  return element;
}
