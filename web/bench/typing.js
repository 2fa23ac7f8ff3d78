// Types queries into the page, and times each result from its last key to its first frame.
//
//   node web/bench/typing.js URL QUERIES
//
// URL is that of a server on loopback. QUERIES has a JSON object with a `query` on each line. The
// peer is the same search over HTTP, without parts, facets or a browser.

import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";

/** How long after a result its late details may move something, in milliseconds. */
const AFTERMATH = 200;

/** @typedef {{took: number, hasFacets: boolean, shift: number}} Timing */

/** Runs in the page. Types the last character of a text. @param {[string, number]} _ @returns {Promise<Timing>} */
async function lastKey([text, aftermath]) {
  const box = /** @type {HTMLInputElement} */ (document.querySelector("[role=search] input"));
  const output = /** @type {Element} */ (document.querySelector(".results"));
  const filled = new Promise((done) =>
    new MutationObserver(done).observe(output, { childList: true }),
  );
  const start = performance.now();
  box.value = text;
  box.dispatchEvent(new Event("input"));
  await filled;
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const shown = performance.now();
  let shift = 0;
  const watcher = new PerformanceObserver((list) => {
    for (const entry of list.getEntries())
      shift += entry.startTime > shown ? entry.toJSON().value : 0;
  });
  watcher.observe({ type: "layout-shift" });
  await new Promise((done) => setTimeout(done, aftermath));
  watcher.disconnect();
  return { took: shown - start, hasFacets: output.querySelector(".facets") !== null, shift };
}

/** @param {number[]} times @param {number} share */
function quantile(times, share) {
  return times.toSorted((a, b) => a - b)[Math.floor(share * (times.length - 1))] ?? Number.NaN;
}

/** @param {string} name @param {(Timing & {peer: number})[]} some */
function report(name, some) {
  const [times, peers] = [some.map(({ took }) => took), some.map(({ peer }) => peer)];
  const [median, slow, peer] = [quantile(times, 0.5), quantile(times, 0.9), quantile(peers, 0.5)];
  const moved = some.filter(({ shift }) => shift > 0).length;
  console.log(
    `${name}: ${some.length} queries, median ${median.toFixed(0)} ms, 90% ${slow.toFixed(0)} ms;`,
    `${(median / peer).toFixed(1)} times the bare search's ${peer.toFixed(1)} ms; ${moved} moved`,
  );
}

const [url, file] = process.argv.slice(2);
if (!url || !file) throw new Error("usage: typing.js URL QUERIES");
const lines = readFileSync(file, "utf8").trim().split("\n");
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
});
const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
await page.goto(`${url}#/search?q=a`);
await page.waitForSelector(".results:not([aria-busy]) > *");
const timings = [];
for (const q of lines.map((line) => String(JSON.parse(line).query))) {
  await page.evaluate(lastKey, /** @type {[string, number]} */ ([q.slice(0, -1), 0]));
  const timing = await page.evaluate(lastKey, /** @type {[string, number]} */ ([q, AFTERMATH]));
  const start = performance.now();
  await (await fetch(`${url}api/search?${new URLSearchParams({ q, complete: "true" })}`)).text();
  timings.push({ ...timing, peer: performance.now() - start });
}
await browser.close();
report("All results", timings);
report(
  "With facets",
  timings.filter(({ hasFacets }) => hasFacets),
);
