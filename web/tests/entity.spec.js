import { expect, expectSound, holdBack, test, visit } from "./fixtures.js";

const AUNE = { term: "<http://example.org/aune>" };
const HIGHFIELD = { term: "<http://example.org/row/1>" };
const VERTIGO = { term: "<http://pathloom.example/imdb/movie/Vertigo_(1958)>" };

test("an entity shows its facts in both directions, a page at a time", async ({ page, rivers }) => {
  await visit(page, rivers, "entity", AUNE);
  await expect(page).toHaveTitle("Aune – Pathloom");
  await expect(page.getByRole("list", { name: "Classes" })).toHaveText("River");
  await expect(page.locator("dl > div", { hasText: "length" }).locator("dd")).toHaveText("120");
  const mills = page.locator("dl > div", { hasText: "powered by" }).getByRole("link");
  await expect(mills).toHaveCount(10);
  await expectSound(page);
  await page.getByRole("button", { name: "Show more (30 in all)" }).click();
  await expect(mills).toHaveCount(30);
  expect(new Set(await mills.allInnerTexts()).size).toBe(30);
  await expect(page.getByRole("button", { name: "Show more (30 in all)" })).toBeHidden();
});

test("the neighbourhood opens by keyboard, and its URL keeps it open", async ({ page, rivers }) => {
  await visit(page, rivers, "entity", AUNE);
  const toggle = page.getByRole("button", { name: "Neighbours of Dunmow" });
  const further = page.locator(".neighbourhood").getByRole("link", { name: "Eske" });
  await expect(further).toBeHidden();
  await toggle.press("Enter");
  await expect(further).toBeVisible();
  await page.reload();
  await expect(further).toBeVisible();
  await expectSound(page);
  await toggle.press("Space");
  await expect(further).toBeHidden();
});

test("it shows how it is connected to another", async ({ page, rivers }) => {
  await visit(page, rivers, "entity", AUNE);
  const box = page.getByRole("combobox", { name: "How is this connected to" });
  await box.fill("fen");
  await page.getByRole("option", { name: "Fenby" }).click();
  const shortest = page.locator(".routes > li").first().locator(".node");
  await expect(shortest).toHaveText(["Aune", "Dunmow", "Eske", "Fenby"]);
  await expectSound(page);
  await box.fill("gault");
  await box.press("Enter");
  await expect(page.getByText("No connection was found")).toBeVisible();
  await page.goBack();
  await expect(shortest).toHaveCount(4);
  await expect(box).toHaveValue("Fenby");
});

test("a slow entity does not overwrite the next view", async ({ page, rivers }) => {
  await visit(page, rivers, "overview");
  const slow = await holdBack(page, (url) => url.pathname === "/api/entity");
  await page.getByRole("link", { name: "River", exact: true }).click();
  await slow.asked;
  await page.getByRole("link", { name: "SPARQL" }).click();
  await slow.deliver();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("SPARQL");
  await expect(page).toHaveTitle("SPARQL – Pathloom");
});

test("an unknown entity and an unknown view lead back to the search", async ({ page, rivers }) => {
  await visit(page, rivers, "entity", { term: "<http://example.org/nowhere>" });
  await expect(page.getByRole("alert").getByRole("link", { name: "search for it" })).toBeVisible();
  await expectSound(page);
  await visit(page, rivers, "constructor");
  await page.getByRole("link", { name: "Go to the search" }).click();
  await expect(page.getByRole("search")).toBeVisible();
});

test("values behind helper nodes are shown once, by their relation", async ({ page, tables }) => {
  await visit(page, tables, "entity", HIGHFIELD);
  /** @param {string} name */
  const values = (name) =>
    page.locator("dl > div:visible", { hasText: name }).getByRole("listitem");
  await expect(values("harvest")).toHaveText(["412", "2031"]);
  await expectSound(page);
});

test("helper nodes with several values keep them together", async ({ page, films }) => {
  await page.setViewportSize({ width: 1280, height: 2000 });
  await visit(page, films, "entity", VERTIGO);
  const credit = page.locator(".record:visible", { hasText: "Kim Novak" });
  await expect(credit).toContainText("Madeleine");
  await expect(credit).not.toContainText("Scottie");
});

test("a long relation through helper nodes leads to all its values", async ({ page, tables }) => {
  await visit(page, tables, "entity", { term: "<http://example.org/row/50>" });
  const years = page.locator("dl > div", { hasText: "harvest › year" });
  await expect(years.getByRole("listitem")).toHaveCount(10);
  await expectSound(page);
  await years.getByRole("link", { name: "12 in all" }).click();
  await expect(page.locator("tbody tr")).toHaveCount(12);
});

test("a thing without a name is shown by its facts", async ({ page, tables }) => {
  await page.setViewportSize({ width: 1280, height: 1200 });
  await visit(page, tables, "entity", HIGHFIELD);
  await page.getByText("The records behind these facts").click();
  const records = page.locator(".record");
  await expect(records.filter({ hasText: "Planting 13" })).toHaveText(
    "Planting 13 sort Codlin · trees 8",
  );
  await expect(records.filter({ hasText: "412" })).toContainText("year 2031");
  await expect(records.filter({ hasText: "Sale" })).toHaveText("Sale 9f8e… price 75");
  await expectSound(page);
  await records.getByRole("link", { name: "Codlin" }).click();
  await expect(page).toHaveTitle("Codlin – Pathloom");
});

test("links of one name are told apart, and a link back is shown once", async ({
  page,
  tables,
}) => {
  await visit(page, tables, "entity", HIGHFIELD);
  await expect(page.locator("dt", { hasText: "orchard" }).locator(".source")).toHaveText([
    "Planting",
    "Hive",
  ]);
  await expect(page.locator(".facts").getByRole("link", { name: "Ida Quill" })).toHaveCount(1);
  await expect(page.locator(".neighbourhood").getByRole("link", { name: "Ida Quill" })).toHaveCount(
    1,
  );
});

test("routes through the same things are one, and namesakes are told apart", async ({
  page,
  tables,
}) => {
  await visit(page, tables, "entity", { ...HIGHFIELD, to: "<http://example.org/row/30>" });
  await expect(page.locator(".routes > li")).toHaveText([/Highfield.*(tends|keeper).*Ida Quill/]);
  await expect(page.locator(".routes")).toBeInViewport();
  await visit(page, tables, "entity", { ...HIGHFIELD, to: "ida quill" });
  for (const year of ["1971", "1999"]) {
    await expect(page.locator(".alternatives")).toContainText(`Ida Quill Person born ${year}`);
  }
  await expectSound(page);
});

test("a neighbour stays in its place as it opens", async ({ page, films }) => {
  await visit(page, films, "entity", VERTIGO);
  const toggle = page.getByRole("button", { name: "Neighbours of Alfred Hitchcock" }).first();
  await toggle.scrollIntoViewIfNeeded();
  const top = async () => (await toggle.boundingBox())?.y ?? Number.NaN;
  const before = await top();
  await toggle.click();
  await expect(page.getByRole("button", { name: "Neighbours of Notorious" }).first()).toBeVisible();
  expect(Math.abs((await top()) - before)).toBeLessThan(2);
});

test("a class lists its members", async ({ page, rivers }) => {
  await visit(page, rivers, "entity", { term: "<http://example.org/River>" });
  const members = page.locator("section", { hasText: "Things of this kind" });
  await expect(members.getByRole("link")).toHaveText(["Aune", "Eske"]);
});

test("many routes through the same things do not hide the next", async ({ page, tables }) => {
  await visit(page, tables, "entity", { term: "<http://example.org/row/40>", to: "barn" });
  await expect(page.locator(".routes > li")).toHaveText([/Gate.*Pond.*Barn/, /Stile.*Copse/]);
});
