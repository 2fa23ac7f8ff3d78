/** @import { Page } from "@playwright/test" */
import { readFile } from "node:fs/promises";
import { expect, expectSound, settle, test, visit } from "./fixtures.js";

/** @param {Page} page */
function partsOf(page) {
  const result = page.getByRole("region", { name: "Result" });
  return {
    result,
    box: page.getByRole("combobox"),
    parts: result.getByRole("list", { name: "How the words were read" }),
    reading: result.getByRole("heading", { level: 2 }),
    rows: result.locator("tbody tr:not(.proof)"),
    total: result.locator(".total"),
  };
}

/** @param {Page} page */
async function csv(page) {
  const saved = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download CSV" }).click();
  return (await readFile(await (await saved).path(), "utf8")).trimEnd().split("\r\n");
}

for (const by of ["mouse", "keyboard"]) {
  /** @param {import("@playwright/test").Locator} control */
  const use = async (control) => {
    await (by === "mouse" ? control.click() : control.press("Enter"));
    await settle(control.page());
  };

  test(`a list is narrowed, widened, sorted and proved by ${by}`, async ({ page, films }) => {
    await visit(page, films, "search", { q: "films by hitchcock" });
    const { result, parts, rows, total } = partsOf(page);
    await expect(total).toHaveText("12 rows");
    const mystery = result.getByRole("group", { name: "genre" }).getByText("Mystery 7");
    await use(mystery);
    await expect(rows).toHaveCount(7);
    await expect(mystery).toHaveAttribute("aria-pressed", "true");
    await expect(mystery).toBeFocused();
    await result.getByLabel("year from").fill("1955");
    await use(result.getByRole("button", { name: "Narrow by year" }));
    await expect(parts).toContainText("year from 1955");
    await use(result.getByRole("button", { name: "Add a column" }));
    await use(
      result.getByRole("group", { name: "Columns to add" }).getByRole("button", { name: "year" }),
    );
    const heading = result.getByRole("columnheader", { name: "year" });
    for (const order of ["ascending", "descending"]) {
      await use(heading.getByRole("button", { name: "year", exact: true }));
      await expect(heading).toHaveAttribute("aria-sort", order);
    }
    await page.reload();
    await settle(page);
    const years = (await rows.locator("td:nth-child(2)").allInnerTexts()).map(Number);
    expect(years.length).toBeGreaterThan(1);
    expect(years).toEqual(years.filter((year) => year >= 1955).sort((a, b) => b - a));
    const names = await rows.locator("td:first-child > .term").allInnerTexts();
    expect(await csv(page)).toEqual(["Movie,year", ...names.map((n, at) => `${n},${years[at]}`)]);
    await use(result.getByRole("button", { name: "Proof of row 2" }));
    for (const text of [names[1], "Alfred Hitchcock", "Mystery", years[1]]) {
      await expect(result.locator(".proof tree-figure")).toContainText(String(text));
    }
    await use(result.getByText("As triples"));
    await expect(result.locator(".proof pre")).toContainText("<http://schema.org/director>");
    await expectSound(page);
    await use(result.getByRole("link", { name: "Open as SPARQL" }));
    await expect(page.locator("tbody tr")).toHaveCount(years.length);
    await page.goBack();
    await use(result.getByRole("button", { name: "Remove the column year" }));
    await use(parts.getByRole("button", { name: "Remove year from 1955" }));
    await use(parts.getByRole("button", { name: "Remove genre" }));
    await expect(total).toHaveText("12 rows");
    await page.goBack();
    await expect(total).toHaveText("7 rows");
  });

  test(`a part is swapped and removed by ${by}`, async ({ page, films }) => {
    await visit(page, films, "search", { q: "french films" });
    const { box, parts, reading } = partsOf(page);
    await use(parts.getByRole("button", { name: "French Language" }));
    await expectSound(page);
    await use(parts.getByRole("button", { name: "France Country" }));
    await expect(reading).toContainText("“France”");
    await expect(page).toHaveURL(/reading=/);
    await expect(parts.getByRole("button", { name: "France Country" })).toBeFocused();
    await use(parts.getByRole("button", { name: "Remove french" }));
    await expect(box).toHaveValue("films");
    await expect(page).toHaveURL(/\?q=films$/);
  });

  test(`a relation that fits is suggested, and taken by ${by}`, async ({ page, films }) => {
    await visit(page, films, "search");
    const { box, result } = partsOf(page);
    await box.fill("vertigo dir");
    const option = page.getByRole("option").first();
    await expect(option).toHaveText("vertigo director relation");
    if (by === "mouse") await option.click();
    else for (const key of ["ArrowDown", "Enter"]) await box.press(key);
    await expect(box).toHaveValue("vertigo director");
    await expect(result.locator(".one-value")).toHaveText("Alfred Hitchcock");
    await expect(page.getByRole("article").first()).toContainText("Vertigo");
    await expectSound(page);
  });
}

test("a menu is walked by arrows, and Escape closes it", async ({ page, films }) => {
  await visit(page, films, "search", { q: "french films" });
  const { parts } = partsOf(page);
  const [opener, choices] = [parts.locator(".opener").first(), parts.getByRole("group").first()];
  await opener.press("ArrowDown");
  await expect(choices.getByRole("button").first()).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(opener).toBeFocused();
  await expect(choices).toBeHidden();
});

test("groups get bars, and years a line", async ({ page, films }) => {
  await visit(page, films, "search", { q: "films per genre" });
  const { result, rows } = partsOf(page);
  const bars = result.getByRole("img", { name: "Bar chart of number of Movie by genre" });
  await expect(bars).toContainText(/^Drama82/);
  await expect(rows.first()).toContainText("82Drama");
  const [first, second] = await bars
    .locator(".bar")
    .evaluateAll((all) => all.map((bar) => bar.getBoundingClientRect().width));
  expect((second ?? 0) / (first ?? 1)).toBeCloseTo(35 / 82, 2);
  await result.getByRole("button", { name: "Proof of row 1", exact: true }).click();
  await expect(result.locator(".proof tree-figure")).toHaveText([/Drama/, /Drama/, /Drama/]);
  await expectSound(page);
  await visit(page, films, "search", { q: "number of films per year" });
  await expect(result.getByRole("img", { name: "Line chart" }).locator("circle")).toHaveCount(72);
  await expectSound(page);
});

test("a name gets a card of its main facts", async ({ page, films }) => {
  await visit(page, films, "search", { q: "vertigo" });
  const card = page.getByRole("article").first();
  await expect(card.locator("dl > div", { hasText: "director" })).toContainText("Alfred Hitchcock");
  await expectSound(page);
  await card.getByRole("link", { name: "All that the graph says" }).press("Enter");
  await expect(page).toHaveTitle("Vertigo – Pathloom");
});

test("a word that is not used is marked in the box, until it changes", async ({ page, films }) => {
  await visit(page, films, "search", { q: "drama Qqzz films" });
  await expect(page.locator(".box-marks .unused")).toHaveText("Qqzz");
  await expect(page.locator(".result.unsure")).toContainText("This is a guess");
  await expectSound(page);
  await page.getByRole("combobox").fill("drama films");
  await expect(page.locator(".unused, .unsure")).toHaveCount(0);
});

test("nothing moves as the facts of namesakes arrive", async ({ page, films }) => {
  await page.setViewportSize({ width: 1280, height: 1400 });
  let release = () => {};
  const released = new Promise((resolve) => {
    release = () => resolve(null);
  });
  await page.route("**/api/entity?*", (route) => released.then(() => route.continue()));
  await visit(page, films, "search", { q: "films by hitchcock" });
  const places = () =>
    page
      .locator(".result :is(td, footer)")
      .evaluateAll((all) => all.map((cell) => JSON.stringify(cell.getBoundingClientRect())));
  const before = await places();
  release();
  await expect(page.locator(".snippet").last()).toContainText("year");
  expect(await places()).toEqual(before);
});

test("the page asks SPARQL for nothing", async ({ page, tables }) => {
  /** @type {string[]} */
  const routes = [];
  page.on("request", (request) => routes.push(new URL(request.url()).pathname));
  await visit(page, tables, "search", { q: "quill highfield" });
  await visit(page, tables, "entity", { term: "<http://example.org/row/1>" });
  expect(routes).toContain("/api/notes");
  expect(routes).not.toContain("/sparql");
});

test("hostile labels stay text in parts, facets, charts and files", async ({ page, traps }) => {
  const { result, parts, rows } = partsOf(page);
  const expectOnlyText = async () => {
    await expect(page.locator("main :is(img, script, [onload], [onmouseover])")).toHaveCount(0);
    await expectSound(page);
  };
  await visit(page, traps, "search", { q: "snares" });
  await result.getByRole("group", { name: "<svg onload=" }).getByText("<img src=x").click();
  await expect(rows).toHaveCount(3);
  await expect(parts).toContainText("“worm <img src=x onerror=alert(1)>”");
  await result.getByRole("button", { name: "Proof of row 1" }).click();
  await expect(result.locator(".proof")).toContainText("<script>alert(2)</script>");
  await expectOnlyText();
  expect(await csv(page)).toContain("'=1+1");
  await visit(page, traps, "search", { q: "snares per lure" });
  await expect(result.getByRole("img")).toContainText("<img src=x");
  await expectOnlyText();
  await visit(page, traps, "search", { q: "worm" });
  await expect(page.getByRole("article").first()).toContainText("second <img");
  await expectOnlyText();
});

test("an entity links to web addresses only, and folds its names", async ({ page, traps }) => {
  await visit(page, traps, "entity", { term: "<http://example.org/s1>" });
  const outside = page.locator(".facts a:not([href^='#/'])");
  const targets = await outside.evaluateAll((all) => all.map((link) => link.getAttribute("href")));
  expect(targets.sort()).toEqual([
    "https://example.net/one",
    "https://example.org/a?b=%22%3E%3Cimg",
  ]);
  const label = page.locator("dt", { hasText: "label" });
  await expect(label).toBeHidden();
  await page.getByText("Its names").press("Enter");
  await expect(label).toBeVisible();
  await expectSound(page);
});
