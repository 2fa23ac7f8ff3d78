/** @import { Page } from "@playwright/test" */
import { expect, expectSound, test, visit } from "./fixtures.js";
import { graphFile, TOKEN } from "./server.js";

const GOOD = '<http://example.org/a> <http://example.org/name> "Heron" .\n';

/** @param {Page} page @param {string} name @param {string} text */
async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.text], file.name));
      return transfer;
    },
    { name, text },
  );
  await page.getByRole("main").dispatchEvent("drop", { dataTransfer });
  await expect(page).toHaveURL(/#\/load/);
}

/** @param {Page} page @param {string} token */
async function submit(page, token) {
  await page.getByLabel("Token").fill(token);
  await page.getByRole("button", { name: "Load", exact: true }).click();
}

test("an empty store says how to fill it, in each view", async ({ page, empty }) => {
  for (const view of ["paths", "pattern", "sparql", "overview", "search"]) {
    await visit(page, empty, view);
    await expect(page.getByText("pathloom load FILE")).toBeVisible();
    await expect(page.getByRole("alert")).toHaveCount(0);
  }
  await expectSound(page);
  await visit(page, empty, "search", { q: "heron" });
  await expect(page.getByText("This store is empty")).toBeVisible();
});

test("a read-only server offers no upload, and says so on a drop", async ({ page, rivers }) => {
  await visit(page, rivers, "search");
  await drop(page, "birds.nt", GOOD);
  await expect(page.getByText("This server is read-only")).toBeVisible();
  await expect(page.getByRole("link", { name: "Load" })).toBeHidden();
});

test("a dropped dump is loaded with the token, and can be searched", async ({ page, writable }) => {
  await visit(page, writable, "search");
  await drop(page, "birds.nt", GOOD);
  await submit(page, "wrong");
  await expect(page.getByRole("alert")).toContainText("The token was not accepted");
  await expectSound(page);
  await submit(page, TOKEN);
  await expect(page.getByText("The store now holds 1 triple.")).toBeVisible();
  await page.getByRole("link", { name: "Search it" }).click();
  await page.getByRole("combobox").fill("heron");
  await expect(page.getByRole("article").getByRole("heading")).toHaveText("Heron");
});

test("a bad dump names its line, and loads when asked to skip it", async ({ page, writable }) => {
  await visit(page, writable, "load");
  await drop(page, "birds.nt", `${GOOD}<http://example.org/a> oops .\n`);
  await submit(page, TOKEN);
  await expect(page.getByRole("alert")).toContainText(/birds\.nt\D+2/, { useInnerText: true });
  await expect(page.locator(":focus")).toContainText("Nothing was loaded");
  await page.getByLabel("Repair or skip").check();
  await submit(page, TOKEN);
  await expect(page.getByText("Skipped 1")).toBeVisible();
  await expect(page.getByText("The store now holds 1 triple.")).toBeVisible();
});

test("replacing the store asks first", async ({ page, writable }) => {
  await visit(page, writable, "load");
  await page.getByLabel("Drop files here").setInputFiles(graphFile("rivers.ttl"));
  await submit(page, TOKEN);
  await expect(page.getByText("The store now holds 55 triples.")).toBeVisible();
  await drop(page, "birds.nt", GOOD);
  await page.getByLabel("Replace everything").check();
  page.once("dialog", (dialog) => dialog.dismiss());
  await submit(page, TOKEN);
  await expect(page.locator(".loader [aria-live]")).toBeEmpty();
  expect((await (await page.request.get(`${writable.url}api/stats`)).json()).triples).toBe(55);
  page.once("dialog", (dialog) => dialog.accept());
  await submit(page, TOKEN);
  await expect(page.getByText("The store now holds 1 triple.")).toBeVisible();
});

test("a slow upload shows its progress, and cancelling it loads nothing", async ({
  page,
  context,
  writable,
}) => {
  await visit(page, writable, "load");
  await drop(page, "birds.nt", GOOD.repeat(50_000));
  const browser = await context.newCDPSession(page);
  const slow = { offline: false, latency: 0, downloadThroughput: -1, uploadThroughput: 50_000 };
  await browser.send("Network.enable");
  await browser.send("Network.emulateNetworkConditions", slow);
  await submit(page, TOKEN);
  await expect(page.getByText(/Sent [\d.]+ kB of [\d.]+ MB/)).toBeVisible();
  await expect(page.getByRole("progressbar")).toHaveAttribute("value", /^[1-9]/);
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(page.getByText("The upload was cancelled")).toBeVisible();
  await page.getByRole("link", { name: "Overview" }).click();
  await expect(page.getByText("This store is empty")).toBeVisible();
});
