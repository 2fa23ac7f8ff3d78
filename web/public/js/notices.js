// What the page says in place of a result, and what to do next.

/** @import { Content } from "./dom.js" */
import { address } from "./address.js";
import { Failure, takesWrites } from "./api.js";
import { button, h } from "./dom.js";

/** @type {Record<string, string>} */
const TITLES = {
  offline: "The server cannot be reached",
  busy: "The server is busy",
  timeout: "That took too long",
  limit: "That is more than the server allows",
  not_found: "Not in this graph",
  stale: "The graph has changed since this link was made",
  invalid: "That could not be read",
  unauthorized: "The token was not accepted",
};
/** Asking again cannot mend these. */
const LASTING = ["not_found", "stale", "invalid", "limit"];

/** @param {string} title @param {Content[]} advice */
export function notice(title, ...advice) {
  return h("div", "notice", h("p", "notice-title", title), ...advice);
}

/** @param {unknown} error @param {() => unknown} [retry] */
export function failureNotice(error, retry) {
  const kind = error instanceof Failure ? error.kind : "";
  const message = error instanceof Error ? error.message : String(error);
  const [cause = "", ...excerpt] = message.split("\n");
  const element = notice(
    TITLES[kind] ?? "Something went wrong",
    h("p", "cause", cause),
    excerpt.length > 0 && h("pre", {}, excerpt.join("\n")),
    kind === "not_found" && h("p", {}, "Check the spelling, or ", searchLink("search for it"), "."),
    kind === "stale" && h("p", {}, h("a", { href: address("paths") }, "Find the path again"), "."),
    retry && !LASTING.includes(kind) && button({}, "Try again", retry),
  );
  element.classList.add("failure");
  element.role = "alert";
  return element;
}

/** @param {string} text */
function searchLink(text) {
  return h("a", { href: address("search") }, text);
}

export async function emptyStoreNotice() {
  const drop = h("a", { href: address("load") }, "drop a file on this page");
  return notice(
    "This store is empty",
    h("p", {}, "Load an RDF file from a terminal, then reload this page:"),
    h("pre", {}, "pathloom load FILE"),
    (await takesWrites) && h("p", {}, "Or ", drop, "."),
    h("p", {}, "To try Pathloom on sample films, run ", h("code", {}, "pathloom demo"), "."),
  );
}
