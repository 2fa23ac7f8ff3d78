import { expect, expectSound, test, visit } from "./fixtures.js";

const ESKE = { node: "<http://example.org/eske>" };

test("paths through a node are grouped by template, and drawn in the matrix", async ({
  page,
  rivers,
}) => {
  await visit(page, rivers, "paths");
  await expect(page.getByRole("heading", { name: "Junctions" })).toBeVisible();
  await expectSound(page);
  await page.getByRole("combobox").fill("fen");
  await page.getByRole("option", { name: "Fenby" }).click();
  await expect(page.getByRole("heading", { name: "2 paths through Fenby" })).toBeVisible();
  const templates = await page.getByRole("heading", { level: 3 }).allInnerTexts();
  expect(templates.toSorted()).toEqual(["passes › label", "passes › type"]);
  const matrix = page.getByRole("table");
  await expect(matrix.getByRole("row", { name: "Eske" }).getByRole("cell")).toHaveText(["1", "1"]);
  await expect(matrix.locator(".matched").getByRole("cell")).toHaveText(["2", "2"]);
  await expect(matrix.getByRole("row", { name: "Town" })).toHaveText("Town3");
  await expectSound(page);
  await page.getByRole("link", { name: "Ending at it" }).click();
  await expect(page.getByText("There is no such path")).toBeVisible();
});

test("two paths are intersected", async ({ page, rivers }) => {
  await visit(page, rivers, "paths", { node: "fenby" });
  for (const box of await page.getByRole("checkbox").all()) await box.press("Space");
  await page.getByRole("link", { name: "Intersect" }).click();
  await expect(page.getByText("They share 2 nodes: Eske, Fenby")).toBeVisible();
  await expectSound(page);
});

test("a path is cut at a node", async ({ page, rivers }) => {
  await visit(page, rivers, "paths", ESKE);
  await page
    .locator(".path", { hasText: /Fenby.*Town/ })
    .getByRole("link", { name: "Open" })
    .click();
  const row = page.getByRole("row", { name: "Fenby Up to here" });
  const part = page.locator("[aria-live] .node");
  await row.getByRole("button", { name: "Up to here" }).click();
  await expect(part).toHaveText(["Eske", "Fenby"]);
  await row.getByRole("button", { name: "From here" }).click();
  await expect(part).toHaveText(["Fenby", "Town"]);
  await expect(row.getByRole("button", { pressed: true })).toHaveText("From here");
  await expectSound(page);
  await page.goBack();
  await expect(part).toHaveText(["Eske", "Fenby"]);
});

test("a path is followed on at a junction", async ({ page, rivers }) => {
  await visit(page, rivers, "paths", ESKE);
  const path = page.locator(".path", { hasText: "Follow on" }).first();
  const junction = await path.locator(".chain li").last().innerText();
  await path.getByRole("link", { name: "Follow on" }).click();
  await expect(page.getByRole("heading", { name: `paths starting at ${junction}` })).toBeVisible();
  const starts = await page.locator(".chain li:first-child").allInnerTexts();
  expect(new Set(starts)).toEqual(new Set([junction]));
  await expectSound(page);
});

test("the overview counts the graph, and leads to a template's paths", async ({ page, rivers }) => {
  await visit(page, rivers, "overview");
  await expect(page.locator(".counts > div", { hasText: "Triples" })).toContainText("55");
  await expect(page.getByRole("listitem").filter({ hasText: /^Town/ })).toHaveText("Town4");
  await expectSound(page);
  await page
    .locator("section", { hasText: "Commonest templates" })
    .getByRole("link")
    .first()
    .click();
  await expect(page.getByRole("heading", { name: "30 paths of the template" })).toBeVisible();
  await page.getByRole("button", { name: "More paths" }).click();
  await expect(page.locator(".path")).toHaveCount(30);
});

test("a pattern is run, and a bad one is explained", async ({ page, rivers }) => {
  await visit(page, rivers, "pattern");
  await page.getByRole("combobox", { name: "From" }).fill("brill");
  const pattern = page.getByRole("textbox", { name: "Pattern" });
  await pattern.fill("ferry+");
  await pattern.press("Enter");
  await expect(page.locator(".routes > li").nth(1).locator(".node")).toHaveText([
    "Brill",
    "Corvé",
    "Dunmow",
  ]);
  await expectSound(page);
  await pattern.fill("ferry/(");
  await pattern.press("Enter");
  await expect(page.getByRole("alert")).toContainText("That could not be read");
});

test("one large template does not crowd out the others, and every path can be reached", async ({
  page,
  films,
}) => {
  await visit(page, films, "paths", { node: "<http://pathloom.example/film/Actress>" });
  expect(await page.getByRole("heading", { level: 3 }).count()).toBeGreaterThan(1);
  const rowsAbove = await page.locator(".path-groups > ul").first().locator(".path").count();
  await page.getByRole("button", { name: "more like these" }).first().press("Enter");
  await expect(page.locator(".path input").nth(rowsAbove)).toBeFocused();
  const title = await page.getByRole("heading", { name: "paths through" }).innerText();
  const more = page.locator("button", { hasText: /more like these|More paths/ }).first();
  await expect(async () => {
    await more.evaluateAll((buttons) => buttons[0]?.dispatchEvent(new Event("click")));
    expect(await more.count()).toBe(0);
  }).toPass({ intervals: [0] });
  const ids = await page
    .locator(".path input")
    .evaluateAll((boxes) => boxes.map((box) => box.getAttribute("value")));
  expect(ids).toHaveLength(Number.parseInt(title, 10));
  expect(new Set(ids).size).toBe(ids.length);
});

test("a pattern is put together from the graph's links", async ({ page, rivers }) => {
  await visit(page, rivers, "pattern");
  for (const name of ["passes", "ferry"]) await page.getByRole("button", { name }).click();
  await expect(page.getByRole("textbox", { name: "Pattern" })).toHaveValue("passes/ferry");
  await page.keyboard.press("Enter");
  await expect(page.locator(".routes > li").first().locator(".edge")).toHaveText([
    "passes",
    "ferry",
  ]);
});

test("a pattern's routes through the same nodes are drawn once", async ({ page, tables }) => {
  await visit(page, tables, "pattern", { from: "gate", pattern: "north|uphill" });
  await expect(page.locator(".routes > li")).toHaveText([/Also by “(north|uphill)”/]);
});

test("every example pattern has routes", async ({ page, films }) => {
  await visit(page, films, "pattern");
  const examples = await page
    .getByRole("list", { name: "Example patterns" })
    .getByRole("link")
    .all();
  expect(examples).toHaveLength(6);
  for (const example of examples) {
    await example.click();
    await expect(page.locator(".routes > li").first()).toBeVisible();
    await page.goBack();
  }
});
