/** @import { Page } from "@playwright/test" */
import { expect, expectSound, test, visit } from "./fixtures.js";
import { TOKEN } from "./server.js";

/** @param {Page} page */
function resultOf(page) {
  const result = page.getByRole("region", { name: "Result" });
  return {
    result,
    reading: result.getByRole("heading", { level: 2 }),
    rows: result.locator("tbody tr"),
    more: result.getByRole("button", { name: "More rows" }),
    others: result.getByRole("list", { name: "Other readings" }).getByRole("link"),
  };
}

test("the result gives its reading, its total and all its rows", async ({ page, films }) => {
  await visit(page, films, "search", { q: "usa movies" });
  const { result, reading, rows, more } = resultOf(page);
  await expect(reading).toContainText("“USA”");
  await expect(page.locator(".tally")).toContainText("128 rows");
  await expect(result).not.toContainText(/guess|Not used/);
  await expect(rows).toHaveCount(20);
  await expectSound(page);
  for (const count of [70, 120, 128]) {
    await more.click();
    await expect(rows).toHaveCount(count);
  }
  await expect(more).toBeHidden();
  const links = rows.getByRole("link");
  const targets = await links.evaluateAll((all) => all.map((link) => link.getAttribute("href")));
  expect(new Set(targets).size).toBe(128);
  const name = await links.last().innerText();
  await links.last().click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(name);
});

test("a missing value is an empty cell", async ({ page, tables }) => {
  await visit(page, tables, "search", { q: "people with born and family name" });
  const { result, rows } = resultOf(page);
  await expect(result.getByRole("columnheader")).toHaveText([
    "born",
    "family name",
    "Person",
    "Proof",
  ]);
  await expect(rows.last().getByRole("cell")).toHaveText(["1999", "", /^Ida Quill/, "Proof"]);
  await expectSound(page);
});

test("a guess is marked, with the words that are not used", async ({ page, rivers }) => {
  await visit(page, rivers, "search", { q: "fenby qqqzzz" });
  const { result } = resultOf(page);
  await expect(result).toContainText("This is a guess");
  await expect(result).toContainText("Not used: “qqqzzz”");
  await expectSound(page);
});

test("an average says how many things it leaves out", async ({ page, films }) => {
  await visit(page, films, "search", { q: "average billing of credits" });
  await expect(resultOf(page).result).toContainText("Leaves out 579 with no value");
});

test("a form that is not handled says so", async ({ page, films }) => {
  await visit(page, films, "search", { q: "median running time of movies" });
  await expect(resultOf(page).result).toContainText("Search does not handle this form");
});

test("a reading without rows says so", async ({ page, films }) => {
  await visit(page, films, "search", { q: "movies before 1800" });
  await expect(resultOf(page).result).toContainText("Nothing in the graph fits");
  await expectSound(page);
});

test("another reading has a URL and proofs, until the words change", async ({ page, films }) => {
  // Half typed, so that the link and a proof must complete the word too.
  await visit(page, films, "search", { q: "titan" });
  const { result, reading, rows, others } = resultOf(page);
  await others.filter({ hasText: /^actor/ }).click();
  await expect(page).toHaveURL(/reading=/);
  await page.reload();
  await expect(reading).toHaveText(/^actor/);
  await expect(rows).toHaveCount(13);
  await result.getByRole("button", { name: "Proof of row 13" }).click();
  await expect(result.locator(".proof")).toContainText("Titanic");
  await page.getByRole("combobox").fill("vertigo");
  await expect(reading).toContainText("“Vertigo”");
  await expect(page).not.toHaveURL(/reading=/);
});

test("a link to a reading that is gone shows the likeliest", async ({ page, rivers }) => {
  await visit(page, rivers, "search", { q: "fenby", reading: "0" });
  await expect(page.getByText("no longer applies")).toBeVisible();
  await expect(resultOf(page).reading).toContainText("“Fenby”");
});

test("more rows and a proof after a write ask for a new search", async ({
  page,
  request,
  writable,
}) => {
  /** @param {string} data */
  const add = (data) =>
    request.post(`${writable.url}store?default`, {
      data,
      headers: { Authorization: `Bearer ${TOKEN}`, "Content-Type": "text/turtle" },
      failOnStatusCode: true,
    });
  /** @param {number} number */
  const town = (number) => `<http://example.org/${number}> a <http://example.org/Town> .`;
  await add(Array.from({ length: 22 }, (_, number) => town(number)).join("\n"));
  await visit(page, writable, "search", { q: "towns" });
  await add(town(22));
  await resultOf(page).more.click();
  await expect(page.getByRole("alert")).toContainText("Search again");
  await request.post(`${writable.url}sparql`, {
    data: "DELETE WHERE { <http://example.org/0> ?p ?o }",
    headers: { Authorization: `Bearer ${TOKEN}`, "Content-Type": "application/sparql-update" },
    failOnStatusCode: true,
  });
  await page.getByRole("button", { name: "Proof of row 1", exact: true }).click();
  await expect(page.locator(".proof")).toContainText("Search again");
});
