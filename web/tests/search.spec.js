import { expect, expectSound, holdBack, test, visit } from "./fixtures.js";

test("the empty page offers searches that have answers", async ({ page, films }) => {
  await page.goto(films.url);
  const example = page.getByRole("list", { name: "Example searches" }).getByRole("link").first();
  const words = await example.innerText();
  await expect(page.getByRole("combobox")).toBeFocused();
  await expectSound(page);
  await example.click();
  await expect(page.getByRole("combobox")).toHaveValue(words);
  await expect(page.getByRole("article").first().locator("mark").first()).toBeVisible();
});

test("an answer is a tree with named edges and marked words", async ({ page, films }) => {
  await visit(page, films, "search", { q: "cameron dicaprio" });
  const answer = page.getByRole("article").first();
  await expect(answer.getByRole("heading")).toHaveText("Titanic");
  await expect(answer.locator(".node .term")).toHaveText([
    "James Cameron",
    "Titanic",
    "Leonardo DiCaprio",
  ]);
  await expect(answer.locator(".node .kind")).toHaveText(["Person", "Movie", "Person"]);
  await expect(answer.locator("mark")).toHaveText(["Cameron", "DiCaprio"]);
  await expect(answer.locator(".forward > .edge")).toHaveText("actor");
  await expect(answer.locator(".backward > .edge")).toHaveCount(1);
  await expect(answer.getByRole("list", { name: "What the words matched" })).toContainText(
    "cameron → James Cameron",
  );
  await expect(page.getByRole("main")).not.toContainText("http");
  await expectSound(page);
  await answer.getByRole("link", { name: "Open as SPARQL" }).click();
  await expect(page.getByRole("table")).toContainText("Titanic");
});

test("answers of one shape fold into a table, and any row can be drawn", async ({
  page,
  films,
}) => {
  await visit(page, films, "search", { q: "alfred hitchcock grace kelly" });
  const group = page.getByRole("article").first();
  const names = await group.locator("td > .term").allInnerTexts();
  expect(names.toSorted()).toEqual(["Dial M for Murder", "Rear Window", "To Catch a Thief"]);
  await group.getByRole("button", { name: "Draw" }).last().click();
  await expect(group.locator(".node .term").nth(1)).toHaveText(names[2] ?? "");
  await expectSound(page);
});

test("things of one name are told apart by their facts", async ({ page, films }) => {
  await visit(page, films, "search", { q: "titanic" });
  const [card, others] = [page.getByRole("article").first(), page.getByRole("article").nth(1)];
  await expect(card).toContainText("1997");
  await others.scrollIntoViewIfNeeded();
  for (const year of ["1943", "1953"]) {
    await expect(others.getByRole("row", { name: year })).toBeVisible();
  }
});

test("accents, slips and other names are marked", async ({ page, rivers }) => {
  for (const [q, mark] of Object.entries({
    corve: "Corvé",
    dunmov: "Dunmow",
    silverwater: "Silverwater",
  })) {
    await visit(page, rivers, "search", { q });
    await expect(page.getByRole("article").first().locator("mark")).toHaveText(mark);
  }
  await expect(page.getByRole("article").getByRole("heading")).toContainText("Aune");
});

test("results and suggestions come as you type, and work by keyboard", async ({ page, rivers }) => {
  await visit(page, rivers, "overview");
  await page.keyboard.press("/");
  await expect(page.getByRole("combobox")).toBeFocused();
  await page.keyboard.type("dunm");
  await expect(page.getByRole("article").first()).toContainText("Dunmow");
  await expect(page.getByRole("option")).toHaveText([/Dunmow Town/i]);
  await page.keyboard.press("ArrowDown");
  await expect(page.getByRole("option", { selected: true })).toBeVisible();
  await expectSound(page);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("combobox")).toHaveValue(/^dunmow$/i);
  await expect(page.getByRole("listbox")).toBeHidden();
  await expect(page.getByRole("button", { name: /^Remove dunmow$/i })).toBeVisible();
  await page.getByRole("button", { name: "Remove" }).focus();
  for (const key of ["Tab", "Enter"]) await page.keyboard.press(key);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Dunmow");
});

test("Back goes by whole queries, and Forward returns", async ({ page, rivers }) => {
  await visit(page, rivers, "search");
  const [box, best] = [page.getByRole("combobox"), page.getByRole("article").first()];
  for (const name of ["Brill", "Fenby"]) {
    await box.selectText();
    await box.pressSequentially(name, { delay: 120 });
    await box.press("Enter");
    await expect(best.getByRole("heading")).toContainText(name);
  }
  await page.goBack();
  await expect(box).toHaveValue("Brill");
  await expect(best.getByRole("heading")).toContainText("Brill");
  await page.goBack();
  await expect(box).toHaveValue("");
  await page.goForward();
  await expect(page).toHaveTitle("Brill – Pathloom");
});

test("Back returns to the place that was scrolled to", async ({ page, films }) => {
  await visit(page, films, "search", { q: "usa movies" });
  await page.setViewportSize({ width: 800, height: 300 });
  const link = page.getByRole("link", { name: "Open as SPARQL" }).first();
  await link.click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("SPARQL");
  await expect(page.getByRole("table")).toBeAttached();
  await page.goBack();
  await expect(link).toBeInViewport();
  expect(await page.evaluate(() => scrollY)).toBeGreaterThan(200);
});

test("a slow reply does not overwrite a newer one", async ({ page, rivers }) => {
  await visit(page, rivers, "search");
  const slow = await holdBack(page, (url) => url.searchParams.get("q") === "brill");
  await page.getByRole("combobox").fill("brill");
  await slow.asked;
  await page.getByRole("combobox").fill("fenby");
  await expect(page.getByRole("article").first()).toContainText("Fenby");
  await slow.deliver();
  await expect(page.getByRole("main")).not.toContainText(/brill/i);
  await expect(page.getByRole("article").first()).toContainText("Fenby");
});

test("no match and a partial match say what to do", async ({ page, rivers }) => {
  await visit(page, rivers, "search", { q: "qqqzzz" });
  await expect(page.getByText("Nothing matches “qqqzzz”")).toBeVisible();
  await expectSound(page);
  await visit(page, rivers, "search", { q: "fenby qqqzzz" });
  await expect(page.getByText("only some of your words")).toBeVisible();
  await expect(page.getByRole("region", { name: "Result" })).toContainText("Not used: “qqqzzz”");
  await expectSound(page);
});

test("a failure says so, and can be tried again", async ({ page, context, rivers }) => {
  await visit(page, rivers, "search");
  await context.setOffline(true);
  await page.getByRole("combobox").fill("fenby");
  await expect(page.getByRole("alert")).toContainText("The server cannot be reached");
  await context.setOffline(false);
  await page.getByRole("button", { name: "Try again" }).click();
  await expect(page.getByRole("article").first()).toContainText("Fenby");
});

test("rows that only join others make no column or second row", async ({ page, tables }) => {
  await visit(page, tables, "search", { q: "highfield varieties" });
  await expect(page.getByRole("columnheader")).toHaveText(["Variety", "Proof"]);
  const names = await page.locator("td > .term").allInnerTexts();
  expect(names.toSorted()).toEqual(["Codlin", "Russet"]);
  await page.getByRole("button", { name: "Proof of row 1" }).click();
  await expect(page.locator(".joint")).toHaveText(/^Planting 1\d$/);
  await expectSound(page);
});

test("a family name is marked in the full name", async ({ page, tables }) => {
  await visit(page, tables, "search", { q: "quill highfield" });
  const person = page.locator(".node", { hasText: "Ida Quill" }).first();
  await expect(person.locator(".term mark")).toHaveText("Quill");
  await expect(person).not.toContainText("also");
});
