import { download, expect, expectSound, test, visit } from "./fixtures.js";

const LENGTHS = "SELECT ?river ?km { ?river <http://example.org/length> ?km } ORDER BY ?km";

test("a query runs by keyboard, and gives labels or exact terms", async ({ page, rivers }) => {
  await visit(page, rivers, "sparql");
  await page.getByRole("textbox").fill(LENGTHS);
  await page.keyboard.press("Control+Enter");
  const cells = page.getByRole("cell");
  await expect(cells).toHaveText(["Eske", "45", "Aune", "120"], { useInnerText: true });
  await expectSound(page);
  await page.reload();
  await page.getByRole("checkbox", { name: "Exact terms" }).check();
  await expect(cells.first()).toHaveText("<http://example.org/eske>", { useInnerText: true });
});

test("every example gives rows", async ({ page, films }) => {
  await visit(page, films, "sparql");
  const examples = await page
    .getByRole("list", { name: "Example queries" })
    .getByRole("link")
    .all();
  expect(examples).toHaveLength(6);
  for (const example of examples) {
    await example.click();
    await expect(page.getByRole("cell").first()).toBeVisible();
    await page.goBack();
    await expect(page.getByRole("table")).toBeHidden();
  }
});

test("an error is marked where it is", async ({ page, rivers }) => {
  await visit(page, rivers, "sparql", { query: "SELECT * {\n  ?s nope:p ?o\n}" });
  await expect(page.getByRole("alert")).toContainText("Line 2, column 6");
  await expect(page.locator(".editor .fault")).toHaveText("nope:p");
  await expect(page.getByRole("textbox")).toBeFocused();
  await expectSound(page);
});

test("results are downloaded", async ({ page, rivers }) => {
  await visit(page, rivers, "sparql", { query: LENGTHS });
  expect(await download(page, "CSV")).toBe(
    "\ufeffriver,km\r\nhttp://example.org/eske,45\r\nhttp://example.org/aune,120\r\n",
  );
  expect(JSON.parse(await download(page, "JSON")).results.bindings[1].km.value).toBe("120");
  await visit(page, rivers, "sparql", {
    query: "CONSTRUCT WHERE { ?s <http://example.org/ferry> ?o }",
  });
  expect((await download(page, "N-Triples")).trim().split("\n")).toHaveLength(3);
});

test("ASK gives yes or no", async ({ page, rivers }) => {
  await visit(page, rivers, "sparql", { query: "ASK { ?s ?p 45 }" });
  await expect(page.getByRole("status")).toHaveText("Yes");
  await visit(page, rivers, "sparql", { query: "ASK { ?s ?p 46 }" });
  await expect(page.getByRole("status")).toHaveText("No");
});

test("a huge result is read only in part, and a long query can be stopped", async ({
  page,
  films,
}) => {
  const product = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }";
  await visit(page, films, "sparql", { query: `SELECT ?a ${product}` });
  await expect(page.getByRole("status")).toContainText("The first 10,000 rows");
  await page.getByRole("button", { name: "More rows" }).click();
  await expect(page.locator("tbody tr")).toHaveCount(200);
  await page
    .getByRole("textbox")
    .fill(`SELECT (MAX(CONCAT(STR(?c), STR(?f), STR(?i))) AS ?n) ${product}`);
  await page.getByRole("button", { name: "Run" }).click();
  await page.getByRole("button", { name: "Stop" }).click();
  await expect(page.getByRole("status")).toHaveText("The query was stopped.");
});

test("an update is not mistaken for a broken query", async ({ page, rivers }) => {
  await visit(page, rivers, "sparql", { query: "PREFIX : <urn:x:> INSERT DATA { :a :b :c }" });
  await expect(page.getByText("pathloom update @FILE")).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);
});
