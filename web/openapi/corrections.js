// Where the description promises less than the server does. A correction that is no longer needed
// fails the check, so these lists shrink as the description is mended.

/** @import { JSONSchema } from "json-schema-to-typescript" */

/** An `Option` is always sent, as null if it is `None`, but utoipa calls it optional. */
const ALWAYS_SENT = [
  "Answers.result",
  "EdgeGroup.next",
  "Fact.predicate",
  "JunctionList.next",
  "PathList.next",
  "Routes.from",
  "Routes.next",
  "Routes.to",
  "SearchResult.next",
  "Suggestion.class",
  "TemplateList.next",
];
/** utoipa leaves out the length of a `[String; 3]`. */
const TRIPLE_LISTS = ["Answer.triples", "Route.triples"];

/** @param {string} place */
function needless(place) {
  return new Error(`${place} needs no correction: remove it from web/openapi/corrections.js`);
}

/** @param {Record<string, JSONSchema>} schemas */
export function correct(schemas) {
  for (const place of ALWAYS_SENT) {
    const [name = "", field = ""] = place.split(".");
    const { properties, required } = schemas[name] ?? {};
    if (!properties?.[field] || !Array.isArray(required) || required.includes(field)) {
      throw needless(place);
    }
    required.push(field);
  }
  for (const place of TRIPLE_LISTS) {
    const [name = "", field = ""] = place.split(".");
    const triple = schemas[name]?.properties?.[field]?.items;
    if (
      typeof triple !== "object" ||
      Array.isArray(triple) ||
      triple.type !== "array" ||
      triple.minItems
    ) {
      throw needless(place);
    }
    Object.assign(triple, { minItems: 3, maxItems: 3 });
  }
}
