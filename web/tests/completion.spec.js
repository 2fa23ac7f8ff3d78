/** @import { Page } from "@playwright/test" */
/** @import { Server } from "./server.js" */
import { expect, expectSound, holdBack, test, visit } from "./fixtures.js";
import { TOKEN } from "./server.js";

const FILLERS = Array.from({ length: 210 }, (_, at) => `ex:filler${at}`);
/** In the manner of Wikidata, with more predicates than the overview lists. The last are rare. */
const GRAPH = `
@prefix ex: <http://example.org/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix wd: <http://www.wikidata.org/entity/> .
@prefix wdt: <http://www.wikidata.org/prop/direct/> .
@prefix wikibase: <http://wikiba.se/ontology#> .
${[1, 2, 3].map((n) => `ex:crate${n} a ex:Crate ; ${FILLERS.map((one) => `${one} ${n}`).join(";")} .`).join("\n")}
wd:P57 rdfs:label "director"@en ; wikibase:directClaim wdt:P57 .
wd:Q11424 rdfs:label "film"@en .
wd:Q1 a ex:Work ; rdfs:label "Tide"@en ; wdt:P31 wd:Q11424 ; wdt:P57 wd:Q2 .
wd:Q2 rdfs:label "Ada Brook"@en .
wd:Q1 <http://example.org/Work#odd(one)> 1 ; <http://example.org/dotted.> 2 ; ex:caféName "x" .
ex:Work ex:note "A class" .
${[1, 2, 3, 4].map((n) => `ex:vine${n} a ex:Vine ; rdfs:label "Vine ${n}" ; ex:harvest [ ex:year 200${n} ; ex:tons ${n} ] .`).join("\n")}
`;

/** @param {Page} page @param {Server} server */
async function visitGraph(page, server) {
  const headers = { Authorization: `Bearer ${TOKEN}`, "Content-Type": "text/turtle" };
  await expect(await page.request.post(`${server.url}store`, { headers, data: GRAPH })).toBeOK();
  await visit(page, server, "sparql");
}

/** Sets the query and the caret, which "¦" marks, and types. @param {Page} page @param {string} query */
async function write(page, query, typed = "") {
  const [before = "", after = ""] = query.split("¦");
  const editor = page.getByRole("textbox");
  await editor.fill(before + after);
  await editor.evaluate(
    (/** @type {HTMLTextAreaElement} */ input, caret) => input.setSelectionRange(caret, caret),
    before.length,
  );
  if (typed) await page.keyboard.type(typed);
  else await page.keyboard.press("Control+Space");
}

/** Expects what the first option would write. @param {Page} page @param {string} query @param {string} text */
async function expectFirst(page, query, text) {
  await write(page, query);
  await expect(page.getByRole("option").first(), query).toHaveAttribute("title", text);
}

/** @param {Page} page @param {string[]} keys */
async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test("a query is completed by keyboard, and runs", async ({ page, films }) => {
  await visit(page, films, "sparql");
  await write(page, "", "SELECT ?who { ?film a movi");
  const [editor, first] = [page.getByRole("textbox"), page.getByRole("option").first()];
  await expect(first).toHaveText("Movie schema:Movie");
  await press(page, "ArrowDown");
  await expect(first).toHaveAttribute("aria-selected", "true");
  await expect(editor).toHaveAttribute("aria-activedescendant", "completions-0");
  await press(page, "Enter");
  await expect(first).toBeHidden();
  await page.keyboard.type(" ; sch");
  await expect(first).toHaveText("schema: http://schema.org/");
  await press(page, "ArrowDown", "Tab");
  await expect(page.getByRole("option")).toHaveCount(8);
  await page.keyboard.type("dir");
  await press(page, "ArrowDown", "Enter");
  await page.keyboard.type(" ?who }");
  await expect(editor).toHaveValue("SELECT ?who { ?film a schema:Movie ; schema:director ?who }");
  await press(page, "Control+Enter");
  await expect(page.getByRole("cell").first()).toBeVisible();
});

test("a click takes a rare predicate by its label", async ({ page, writable }) => {
  await visitGraph(page, writable);
  const overview = await (await page.request.get(`${writable.url}api/overview`)).text();
  expect(overview).not.toContain("direct/P57");
  await write(page, "SELECT ?who { ?film ¦?who }", "direc");
  await page.getByRole("option", { name: "director wdt:P57" }).click();
  await expect(page.getByRole("textbox")).toHaveValue("SELECT ?who { ?film wdt:P57 ?who }");
  await expect(page.getByRole("textbox")).toBeFocused();
  await press(page, "Control+Enter");
  await expect(page.getByRole("cell")).toHaveText(["Ada Brook"], { useInnerText: true });
});

test("the offers fit the place of the caret", async ({ page, writable }) => {
  await visitGraph(page, writable);
  for (const before of [
    "?s a",
    "?s rdf:type",
    "?s <http://www.w3.org/1999/02/22-rdf-syntax-ns#type>",
    "?s a ex:Crate ,",
    "?s a/rdfs:subClassOf*",
    "?s ex:p [ a",
    "?s a # a comment\n",
  ]) {
    await expectFirst(page, `ASK { ${before} wor`, "ex:Work");
  }
  for (const before of [
    "?s",
    "[]",
    "?s ?p 1.5 ;",
    '?s ?p "a ; b"@en-GB ;',
    '?s ?p "1"^^xsd:int ;',
    "?s ex:a.b ex:c. _:b",
    "?s ex:p [ ex:q 1 ] ;",
    "?s ex:p/^",
    "?s (ex:p|",
    "?s ?p ?o FILTER(?o < 3) ?o",
    'FILTER regex(?o, "}") ?o',
    "FILTER NOT EXISTS { ?s",
    "VALUES (?a ?b) { (1 2) } ?a",
    "GRAPH ?g { ?s",
    "{ SELECT ?s { ?s ?p ?o } LIMIT 1 } ?s",
    "(?s ?score)",
  ]) {
    await expectFirst(page, `ASK { ${before} directo`, "wdt:P57");
  }
  await expectFirst(page, "ASK { ?s wdt:P31 film", "wd:Q11424");
  await expectFirst(page, "ASK { ?s wdt:direc", "wdt:P57");
  await expectFirst(page, "ASK { ?s cafen", "ex:caféName");
  await expectFirst(page, "ASK { wik", "wikibase:");
  await expectFirst(page, 'ASK { ?s ?p "1"^^x', "xsd:");
  await expectFirst(page, "ASK { FILTER(?p = wdt:P5", "wdt:P57");
  await expectFirst(page, "ASK { ?s harvestyear", "ex:harvest/ex:year");
  for (const query of [
    'ASK { ?s ?p "ex:¦" }',
    'ASK { ?s ?p "ex:',
    "ASK { ?s ?p '''a\n?s ex:",
    "ASK { ?s # ex:",
    "ASK { ?s ?direc",
    'ASK { ?s ?p "a"@e',
    "ASK { ?s a direc",
    "ASK { ?s a film",
    "ASK { ?s ?p ?o direc",
    "ASK { ?s nope:",
    "ASK { ?s ^harvestyear",
    "CONSTRUCT { ?s harvestyear",
    "CONSTRUCT WHERE { ?s harvestyear",
    "SELECT d",
    "ASK { FILTER(?n <5",
  ]) {
    await write(page, query);
    await expect(page.getByText("No completions."), query).toBeAttached();
  }
});

test("names are written as the query's own prefixes allow", async ({ page, writable }) => {
  await visitGraph(page, writable);
  const direct = "http://www.wikidata.org/prop/direct/";
  await expectFirst(page, `PREFIX my: <${direct}> ASK { ?s directo`, "my:P57");
  await expectFirst(page, `prefix : <${direct}> ASK { ?s :directo`, ":P57");
  await expectFirst(page, `BASE <${direct}> PREFIX up: <../direct/> ASK { ?s directo`, "up:P57");
  await expectFirst(page, "PREFIX wdt: <urn:other:> ASK { ?s directo", `<${direct}P57>`);
  await expectFirst(page, "# PREFIX wdt: <urn:other:>\nASK { ?s directo", "wdt:P57");
  await expectFirst(page, "PREFIX wik", "wikibase: <http://wikiba.se/ontology#>");
  await expectFirst(page, "PREFIX wik¦ <urn:x>", "wikibase:");
  await expectFirst(page, "PREFIX wdt: ", `<${direct}>`);
  await expectFirst(page, "PREFIX my: <wikiba", "<http://wikiba.se/ontology#>");
  for (const [word, iri] of [
    ["odd", "Work#odd(one)"],
    ["<http://example.org/Work#o", "Work#odd(one)"],
    ["ex:dot¦ted", "dotted."],
  ]) {
    const term = `<http://example.org/${iri}>`;
    await expectFirst(page, `ASK { ?s ${word}${word?.includes("¦") ? "" : "¦"} ?o }`, term);
    await press(page, "ArrowDown", "Enter", "Control+Enter");
    await expect(page.getByRole("textbox")).toHaveValue(`ASK { ?s ${term} ?o }`);
    await expect(page.getByRole("status")).toHaveText("Yes");
  }
});

test("keys keep their meaning until an option is chosen", async ({ page, films }) => {
  await visit(page, films, "sparql");
  const [editor, list] = [page.getByRole("textbox"), page.getByRole("listbox")];
  for (const key of ["Escape", "ArrowLeft", "ArrowUp", "Enter", "Tab"]) {
    await write(page, "ASK { ?s ", "dir");
    await expect(list).toBeVisible();
    await press(page, "ArrowDown", "ArrowUp", key);
    await expect(list).toBeHidden();
    await expect(editor).toHaveValue(key === "Enter" ? "ASK { ?s dir\n" : "ASK { ?s dir");
  }
  await expect(page.getByRole("button", { name: "Run" })).toBeFocused();
  await write(page, "ASK { ?s ?p ?o ;", " ");
  await expect(list).toBeVisible();
  await page.keyboard.type("\n  ");
  await expect(list).toBeHidden();
});

test("a completion is one step of undo", async ({ page, films }) => {
  await visit(page, films, "sparql");
  await write(page, "ASK { ?s ", "directo");
  await page.getByRole("option").first().click();
  await press(page, "Control+z");
  await expect(page.getByRole("textbox")).toHaveValue("ASK { ?s directo");
  await press(page, "Control+Shift+z");
  await expect(page.getByRole("textbox")).toHaveValue("ASK { ?s schema:director");
  await expect(page.locator(".editor pre")).toHaveText("ASK { ?s schema:director");
});

test("a late outline does not reopen a dismissed list", async ({ page, films }) => {
  await visit(page, films, "sparql");
  const outline = await holdBack(page, ({ pathname }) => pathname.endsWith("/outline"));
  await write(page, "ASK { ?s ", "dir");
  await expect(page.getByRole("listbox")).toBeVisible();
  await press(page, "Escape");
  await outline.deliver();
  await expect(page.getByRole("listbox")).toBeHidden();
});

test("hostile labels stay text, and the open list is sound", async ({ page, hostile }) => {
  await visit(page, hostile, "sparql");
  await write(page, "ASK { ?s a", " ");
  await expect(page.getByRole("option").first()).toHaveText("<script>alert(2)</script> :Kind");
  await write(page, "ASK { ?s ?p ?o . ?s ?p ?o . ?s ?p ?o . ?s ?p ?o . ?s", " ");
  const link = page.getByRole("option", { name: "</bdi><svg onload=alert(3)> :link" });
  await expect(link).toBeVisible();
  await expect(page.getByRole("listbox").locator("svg, script, img")).toHaveCount(0);
  await press(page, "ArrowDown");
  await expectSound(page);
  await link.click();
  await expect(page.getByRole("textbox")).toHaveValue(/\?s :link$/);
});

test("a label may have spaces, and the subject's class comes first", async ({ page, films }) => {
  await visit(page, films, "sparql");
  await write(page, "SELECT * { ?film ¦ ?year }", "running ti");
  await press(page, "ArrowDown", "Enter");
  await expect(page.getByRole("textbox")).toHaveValue(/^SELECT \* \{ \?film \w*:\w+ \?year \}$/);
  await expectFirst(page, 'SELECT * { ?s ?p "1"^^xsd:int¦ }', "xsd:integer");
  await expectFirst(page, "SELECT * { ?s a schema:Person ; ¦ }", "schema:name");
});
