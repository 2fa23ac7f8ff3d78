/** @import { Page } from "@playwright/test" */
import { download, expect, expectSound, test, visit } from "./fixtures.js";

const TRAP = "<http://example.org/trap>";
const [NAME, KIND, LINK] = [
  "<img src=x onerror=alert(1)>",
  "<script>alert(2)</script>",
  "</bdi><svg onload=alert(3)>",
];

/** @param {Page} page @param {string[]} texts */
async function expectOnlyText(page, texts) {
  const main = page.getByRole("main");
  for (const text of texts) await expect(main).toContainText(text);
  await expect(main.locator("img, script, [onload], [onmouseover]")).toHaveCount(0);
  const harmless = "[href^='#/'], [href^='api/search/table?'], [href^='http://example.org/']";
  await expect(main.locator(`a:not(${harmless})`)).toHaveCount(0);
}

/** @type {[view: string, fields: Record<string, string>, texts: string[]][]} */
const VIEWS = [
  ["search", { q: "trap sprawl" }, [NAME, KIND, LINK]],
  ["search", { q: "<svg/onload=qqq>" }, ["qqq"]],
  ["entity", { term: TRAP, to: "bait" }, [NAME, KIND, LINK, "=1+1", "[31mred"]],
  ["entity", { term: "<javascript:alert(1)>" }, ["<javascript:alert(1)>", NAME]],
  ["paths", { node: TRAP }, [NAME, KIND, LINK]],
  ["pattern", { pattern: "link" }, [NAME, LINK]],
  ["sparql", { query: "SELECT * { ?s ?p ?o }" }, [NAME, KIND, LINK]],
  ["overview", {}, [KIND, LINK]],
];

for (const [view, fields, texts] of VIEWS) {
  test(`markup stays text in ${view} ${Object.values(fields)}`, async ({ page, hostile }) => {
    await visit(page, hostile, view, fields);
    await expectOnlyText(page, texts);
    await expectSound(page);
  });
}

test("markup stays text in suggestions", async ({ page, hostile }) => {
  await visit(page, hostile, "search");
  await page.getByRole("combobox").fill("trap im");
  await expect(page.getByRole("option").first()).toContainText(NAME);
  await expectOnlyText(page, [KIND]);
});

test("no cell of the CSV download is a formula", async ({ page, hostile }) => {
  await visit(page, hostile, "sparql", {
    query: `SELECT ?cell { ${TRAP} <http://example.org/cell> ?cell }`,
  });
  const cells = (await download(page, "CSV")).split("\r\n").slice(1, -1);
  const inert = [
    "'=1+1",
    "'+cmd",
    "'-2+3",
    "'@SUM(A1)",
    `"'\t=2"`,
    '"a,""b""\nc"',
    "\u001b[31mred",
    "-5",
  ];
  expect(cells.toSorted()).toEqual(inert.toSorted());
});
