// What the page says in place of a result, and what to do next.

/** @import { Content } from "./dom.js" */
/** @import { Overview } from "./replies.js" */
import { address } from "./address.js";
import { Failure, getOverview, takesWrites } from "./api.js";
import { button, h } from "./dom.js";
import { scroller } from "./layout.js";

/** @type {Record<string, string>} */
const TITLES = {
  offline: "The server cannot be reached",
  busy: "The server is busy",
  timeout: "That took too long",
  limit: "That is more than the server allows",
  not_found: "Not in this graph",
  stale: "The graph has changed since this link was made",
  changed: "The graph has changed",
  invalid: "That could not be read",
  unauthorized: "The token was not accepted",
};
/** Asking again cannot mend these. */
const LASTING = ["not_found", "stale", "invalid", "limit"];

/** @param {string} title @param {Content[]} advice */
export function notice(title, ...advice) {
  return h("div", "notice", h("p", "notice-title", title), ...advice);
}

/** The indented lines of a message quote the input, and must not wrap. @param {string} message */
function explanation(message) {
  const parts = message.trim().split(/((?:\n .*)+)/);
  return parts.map((part, at) => {
    if (at % 2 === 1) return scroller("The place of the error", h("pre", {}, part.slice(1)));
    // A message may start with the name of a file, which keeps its case.
    const prose = part.trim().replace(/^[a-z](?=[a-z]*,? )/, (first) => first.toUpperCase());
    return prose && h("p", "cause", prose);
  });
}

/** @param {unknown} error @param {() => unknown} [retry] */
export function failureNotice(error, retry) {
  const kind = error instanceof Failure ? error.kind : "";
  const message = error instanceof Error ? error.message : String(error);
  const search = h("a", { href: address("search") }, "search for it");
  const element = notice(
    TITLES[kind] ?? "Something went wrong",
    explanation(message),
    kind === "not_found" && h("p", {}, "Check the spelling, or ", search, "."),
    kind === "stale" && h("p", {}, h("a", { href: address("paths") }, "Find the path again"), "."),
    retry && !LASTING.includes(kind) && button({}, "Try again", retry),
  );
  element.classList.add("failure");
  element.role = "alert";
  return element;
}

async function emptyStoreNotice() {
  const load = h("a", { class: "button primary", href: address("load") }, "Load a file");
  const canLoad = await takesWrites;
  return notice(
    "This store is empty",
    canLoad && load,
    h(
      "p",
      {},
      `${canLoad ? "Or load" : "Load"} an RDF file from a terminal, then reload this page:`,
    ),
    h("pre", {}, "pathloom load FILE"),
    h("p", {}, "To try Pathloom on sample films, run ", h("code", {}, "pathloom demo"), "."),
  );
}

/** What `make` gives, or how to fill the store. @param {(overview: Overview) => Content | Promise<Content>} make */
export async function unlessEmpty(make) {
  const overview = await getOverview();
  return overview.stats.nodes === 0 ? emptyStoreNotice() : make(overview);
}
