import { expect, expectSound, holdBack, test, visit } from "./fixtures.js";

const AUNE = { term: "<http://example.org/aune>" };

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
