// Takes files that are dropped anywhere on the page.

import { address, go } from "../address.js";

/** @param {boolean} isOver */
function highlight(isOver) {
  document.body.classList.toggle("dropping", isOver);
}

/** A read-only server takes them too, or the browser would leave the page to show the file. */
export function acceptDrops() {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", () => highlight(false));
  addEventListener("drop", async (event) => {
    highlight(false);
    // The event's own list is emptied once it has been handled.
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    (await import("./view.js")).loader.take(files);
    go(address("load"));
  });
}
