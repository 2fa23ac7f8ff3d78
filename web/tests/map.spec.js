/** @import { Page } from "@playwright/test" */
/** @import { Server } from "./server.js" */
import { readFile } from "node:fs/promises";
import { expect, expectSound, settle, test, visit } from "./fixtures.js";
import { graphFile, TOKEN } from "./server.js";

/** @param {Server} server @param {string} turtle */
async function load(server, turtle) {
  const headers = { Authorization: `Bearer ${TOKEN}`, "Content-Type": "text/turtle" };
  const reply = await fetch(`${server.url}store`, { method: "POST", headers, body: turtle });
  expect(reply.ok).toBe(true);
}

/** @param {Server} server */
async function loadNamesakes(server) {
  await load(server, await readFile(graphFile("namesakes.ttl"), "utf8"));
}

/** Kinds with names of many lengths. Each points at the next, and at one of a few hubs. @param {number} count */
function manyKinds(count) {
  const qualities = "Red Old Coastal Provisional Hidden Intercontinental Dry Royal Tidal Minor";
  const nouns =
    "Mill Harbour Observatory Inn Quarry Bridge Library Orchard Foundry Weir Chapel Market Depot " +
    "Lighthouse Garden Tunnel Theatre Brewery Canal Tower Archive Barn Forge Pier School Vineyard " +
    "Workshop Reservoir Station Granary";
  const names = nouns.split(" ").flatMap((noun) => qualities.split(" ").map((q) => q + noun));
  const verbs = ["supplies", "isAdministeredTogetherWith", "faces", "borrowsFrom"];
  const things = names.slice(0, count).flatMap((name, at) =>
    [0, 1, 2].map(
      (n) => `:t${at}-${n} a :${name} ; :name "Site ${at} ${n}" ; :height ${at + n} ;
        :${verbs[at % 4]} :t${(at + 1) % count}-${n} ; :owner :t${(at % 7) % count}-${(n + 1) % 3} .`,
    ),
  );
  return `@prefix : <http://example.org/> .\n${things.join("\n")}`;
}

/** Runs in the page. Lists the labels that overlap or are cut off, and the lines that run into a box. */
function mapFaults() {
  const frame = document.querySelector(".map-stage")?.getBoundingClientRect() ?? new DOMRect();
  const parts = [...document.querySelectorAll(".map-kind, .map-label, .map-names, .map-values a")];
  const faults = parts.length > 0 ? [] : ["nothing is drawn"];
  for (const [at, part] of parts.entries()) {
    const a = part.getBoundingClientRect();
    const isOutside =
      a.left < frame.left - 1 || a.right > frame.right + 1 || a.bottom > frame.bottom + 1;
    if (isOutside || part.scrollWidth > part.clientWidth + 1) {
      faults.push(`clipped: ${part.textContent}`);
    }
    for (const other of parts.slice(at + 1)) {
      const b = other.getBoundingClientRect();
      const overlaps = a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      if (overlaps) faults.push(`${part.textContent} overlaps ${other.textContent}`);
    }
  }
  const boxes = parts.filter((part) => part.matches(".map-kind"));
  for (const line of document.querySelectorAll("path")) {
    if (!line.matches(".map-reach")) continue;
    for (let along = 3; along < line.getTotalLength() - 3; along += 3) {
      const { x, y } = line.getPointAtLength(along).matrixTransform(line.getScreenCTM() ?? {});
      for (const box of boxes) {
        const { left, right, top, bottom } = box.getBoundingClientRect();
        const isInside = left + 1 < x && x < right - 1 && top + 1 < y && y < bottom - 1;
        if (isInside) faults.push(`a line runs into ${box.textContent}`);
      }
    }
  }
  return faults;
}

/** @param {Page} page */
async function expectReadable(page) {
  for (const width of [320, 390, 700, 1280]) {
    await page.setViewportSize({ width, height: 720 });
    await expect.poll(() => page.evaluate(mapFaults)).toEqual([]);
  }
  await expectSound(page);
}

/** @param {Page} page @param {string | RegExp} name */
function part(page, name) {
  return page.locator(".map-stage").getByRole("link", { name, exact: true });
}

/** @param {Page} page */
function rows(page) {
  return page.getByRole("region", { name: "Result" }).locator("tbody tr");
}

test("a click on a kind, a relation or its line searches for it", async ({ page, rivers }) => {
  await visit(page, rivers, "overview");
  await part(page, "Town 4").click();
  await expect(rows(page)).toHaveCount(4);
  await page.goBack();
  await part(page, "passes of River, to Town").click();
  await expect(page.getByRole("heading", { name: /passes.* of River/ })).toBeVisible();
  await expect(rows(page).first()).toBeVisible();
  await page.goBack();
  await page.locator(".map-head").first().click();
  await expect(rows(page).first()).toBeVisible();
});

test("every part of the sample's map leads to rows", async ({ page, films }) => {
  await visit(page, films, "overview");
  const targets = await page
    .locator(".map-name, .map-relation")
    .evaluateAll((links) => links.map((link) => link.getAttribute("href")));
  expect(targets.length).toBeGreaterThan(20);
  for (const target of targets) {
    await page.goto(`${films.url}${target}`);
    await expect(page).toHaveURL(/#\/search/);
    await settle(page);
    await expect(rows(page).first(), `${target}`).toBeVisible();
  }
});

test("the keyboard centres the map, which the URL keeps", async ({ page, rivers }) => {
  await visit(page, rivers, "overview");
  await part(page, "River 2").focus();
  await page.keyboard.press("Tab");
  await expect(part(page, "Centre on River")).toBeFocused();
  await page.keyboard.press("Enter");
  const centred = page.getByRole("group", { name: "Map centred on River" });
  await expect(centred).toBeFocused();
  await expectReadable(page);
  await page.goBack();
  await expect(page.getByRole("group", { name: "Map of the whole graph" })).toBeVisible();
  await page.goForward();
  await page.reload();
  await centred.getByRole("link", { name: "length of River" }).press("Enter");
  await expect(rows(page)).toContainText([/120|45/, /120|45/]);
});

test("parallel relations share an arrow, and bookkeeping has none", async ({ page, writable }) => {
  await loadNamesakes(writable);
  await visit(page, writable, "overview");
  await expect(part(page, "mentor of Clerk, to Clerk")).toBeVisible();
  await expect(part(page, /^auditor/)).toHaveCount(0);
  await part(page, /^\+1 more between Bank/).click();
  await expect(page.locator(".map-names a")).toHaveText([/^founder/, /^auditor/]);
  await expect(page.locator(".map-stage")).not.toContainText("license");
});

test("two kinds of one name are told apart, and each finds its own", async ({ page, writable }) => {
  await loadNamesakes(writable);
  for (const [name, own, other] of /** @type {const} */ ([
    ["Bank 2 · example.org", "North shore", "Thrift"],
    ["Bank 3 · money.example", "Thrift", "North shore"],
  ])) {
    await visit(page, writable, "overview");
    await part(page, name).click();
    await expect(page.getByRole("table").first()).toContainText(own);
    await expect(page.getByRole("table").first()).not.toContainText(other);
  }
});

test("hostile names stay text, and their searches have rows", async ({ page, writable }) => {
  await loadNamesakes(writable);
  await visit(page, writable, "overview");
  const markup = "<img src=x onerror=alert(1)>";
  const expectOnlyText = async () => {
    await expect(page.locator(".map-stage")).toContainText(markup);
    await expect(page.locator(".map-stage")).toContainText("</bdi><svg onload=alert(2)>");
    await expect(page.locator(".map :is(img, script, [onload], [onmouseover])")).toHaveCount(0);
    await expectReadable(page);
  };
  await expectOnlyText();
  await part(page, `Centre on ${markup}`).click();
  await expectOnlyText();
  for (const name of [/^<img/, /^<\/bdi>/, /mirrored/, /^WWW/]) {
    await part(page, name).click();
    await expect(page.locator("tbody tr").first()).toBeVisible();
    await page.goBack();
  }
});

test("3 kinds are all drawn, without overlap", async ({ page, writable }) => {
  await load(writable, manyKinds(3));
  await visit(page, writable, "overview");
  await expect(page.locator(".map-kind")).toHaveCount(3);
  await expect(page.locator(".map-label")).toHaveCount(3);
  await expectReadable(page);
});

test("of 300 kinds a few are drawn, and the list reaches the rest", async ({ page, writable }) => {
  await load(writable, manyKinds(300));
  await visit(page, writable, "overview");
  await expect(page.getByText("Shows 10 of 300 kinds")).toBeVisible();
  const picture = await page.locator(".map-picture").innerHTML();
  await expectReadable(page);
  await page.reload();
  await settle(page);
  expect(await page.locator(".map-picture").innerHTML()).toBe(picture);

  await part(page, /^Centre on/)
    .first()
    .click();
  await page.locator(".map-from").getByRole("button", { name: "more" }).click();
  await expect(page.locator(".map-from a:focus")).toBeVisible();
  await expectReadable(page);

  const list = page.getByRole("navigation", { name: "Kinds" });
  await list.getByRole("button", { name: "286 more" }).click();
  await expect(list.getByRole("link")).toHaveCount(300);
  const filter = page.getByRole("searchbox", { name: "Find a kind" });
  await filter.fill("nowhere");
  await expect(page.getByText("No kind has that name")).toBeVisible();
  await filter.fill("granary tidal");
  await filter.press("Enter");
  await part(page, /^Tidal ?Granary 3$/).click();
  await expect(rows(page)).toHaveCount(3);
});

test("the graph's own vocabulary is not on the map", async ({ page, films }) => {
  await visit(page, films, "overview");
  const kinds = page.getByRole("navigation", { name: "Kinds" });
  await expect(kinds).toContainText("Genre");
  await expect(kinds).not.toContainText(/label|other things/);
});

test("a link to a kind that has gone says so", async ({ page, rivers }) => {
  await visit(page, rivers, "overview", { kind: "<http://example.org/Lake>" });
  await expect(page.getByText("The kind in this link is not in the graph")).toBeVisible();
  await expect(part(page, "Town 4")).toBeVisible();
  await visit(page, rivers, "search", { q: "Lake", reading: "k00000000" });
  await expect(page.getByRole("main")).toContainText("no longer applies");
});
