// Where the description promises less than the server does. A correction that is no longer needed
// fails the check, so the list shrinks as the description is mended.

/** @import { JSONSchema } from "json-schema-to-typescript" */

/** utoipa leaves out the length of a `[String; 3]`. */
const TRIPLE_LISTS = ["Answer.triples", "Route.triples"];

/** @param {string} place */
function needless(place) {
  return new Error(`${place} needs no correction: remove it from web/openapi/corrections.js`);
}

/** @param {Record<string, JSONSchema>} schemas */
export function correct(schemas) {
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
