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
