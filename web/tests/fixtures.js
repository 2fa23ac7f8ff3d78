// The servers that tests share, and the checks that every test and view must pass.

/** @import { Page } from "@playwright/test" */
/** @import { Server } from "./server.js" */
import { readFile } from "node:fs/promises";
import { AxeBuilder } from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import { start } from "./server.js";

export { expect };

/** @param {string[]} command @param {string} [graph] */
function serving(command, graph) {
  /** @param {object} _ @param {(server: Server) => Promise<void>} use */
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  return async ({}, use) => {
    const server = await start(command, graph);
    await use(server);
    await server.stop();
  };
}

/**
 * @type {import("@playwright/test").Fixtures<
 *   {empty: Server, writable: Server},
 *   {films: Server, rivers: Server, hostile: Server, tables: Server, traps: Server},
 *   import("@playwright/test").PlaywrightTestArgs
 * >}
 */
const fixtures = {
  films: [serving(["demo"]), { scope: "worker" }],
  rivers: [serving(["serve", "--quiet"], "rivers.ttl"), { scope: "worker" }],
  hostile: [serving(["serve", "--quiet"], "hostile.ttl"), { scope: "worker" }],
  tables: [serving(["serve", "--quiet"], "tables.ttl"), { scope: "worker" }],
  traps: [serving(["serve", "--quiet"], "traps.ttl"), { scope: "worker" }],
  empty: serving(["serve", "--quiet"]),
  writable: serving(["serve", "--quiet", "--allow-writes"]),
  page: async ({ page }, use) => {
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => {
      if (dialog.type() !== "alert") return;
      faults.push(`an alert: ${dialog.message()}`);
      dialog.dismiss();
    });
    page.on("console", (message) => {
      if (/Content.Security.Policy/i.test(message.text())) faults.push(message.text());
    });
    page.on("request", (request) => {
      if (!/^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url())) faults.push(request.url());
    });
    await use(page);
    expect(faults).toEqual([]);
  },
};

export const test = base.extend(fixtures);

/** @param {Page} page */
export async function settle(page) {
  await expect(page.getByRole("heading", { level: 1 })).toBeAttached();
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
}

/** @param {Page} page @param {Server} server @param {string} view @param {Record<string, string>} [fields] */
export async function visit(page, server, view, fields = {}) {
  await page.goto("about:blank");
  await page.goto(`${server.url}#/${view}?${new URLSearchParams(fields)}`);
  await settle(page);
}

/** Runs in the page. Lists what sticks out of the window, and the labels that overlap. */
function layoutFaults() {
  const { scrollWidth, clientWidth } = document.documentElement;
  const faults = scrollWidth > clientWidth ? ["the page scrolls sideways"] : [];
  for (const tree of document.querySelectorAll("tree-figure")) {
    if (tree.scrollWidth > tree.clientWidth) faults.push(`clipped: ${tree.textContent}`);
    const labels = [...tree.querySelectorAll(".node, .edge > bdi")];
    for (const [at, label] of labels.entries()) {
      const a = label.getBoundingClientRect();
      for (const other of labels.slice(at + 1)) {
        const b = other.getBoundingClientRect();
        const overlaps =
          a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
        if (overlaps) faults.push(`${label.textContent} overlaps ${other.textContent}`);
      }
    }
  }
  return faults;
}

/** Checks the view with axe and for its layout: on a phone in the dark, then wide and light. @param {Page} page */
export async function expectSound(page) {
  await settle(page);
  for (const [width, colorScheme] of /** @type {const} */ ([
    [360, "dark"],
    [1280, "light"],
  ])) {
    await page.setViewportSize({ width, height: 720 });
    await page.emulateMedia({ colorScheme });
    await expect.poll(() => page.evaluate(layoutFaults)).toEqual([]);
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    expect(
      violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    ).toEqual([]);
  }
}

/** @param {Page} page @param {string} format @returns {Promise<string>} The file's text. */
export async function download(page, format) {
  const saved = page.waitForEvent("download");
  await page.getByRole("button", { name: `Download ${format}` }).click();
  return readFile(await (await saved).path(), "utf8");
}

/**
 * Holds back the server's real reply to some requests. The page's `fetch` is made deaf to aborts,
 * so that the late reply does arrive and the page itself has to ignore it.
 * @param {Page} page @param {(url: URL) => boolean} isSlow
 */
export async function holdBack(page, isSlow) {
  await page.evaluate(() => {
    const plain = window.fetch;
    window.fetch = (url, request) => plain(url, { ...request, signal: null });
  });
  let release = () => {};
  const released = new Promise((resolve) => {
    release = () => resolve(null);
  });
  await page.route(isSlow, async (route) => {
    await released;
    await route.continue();
  });
  return {
    asked: page.waitForRequest((request) => isSlow(new URL(request.url()))),
    async deliver() {
      const arrived = page.waitForEvent("requestfinished", (request) =>
        isSlow(new URL(request.url())),
      );
      release();
      await arrived;
      // Nothing should happen, so there is no event to wait for.
      await page.waitForTimeout(700);
    },
  };
}
