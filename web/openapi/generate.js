// Writes described.d.ts: the types of the replies that the binary's /openapi.json promises.

import { writeFile } from "node:fs/promises";
import { compile } from "json-schema-to-typescript";
import { start } from "../tests/server.js";
import { correct } from "./corrections.js";

/** @import { JSONSchema } from "json-schema-to-typescript" */
/** @typedef {{responses: Record<string, {content?: Record<string, {schema: JSONSchema}>}>}} Operation */
/** @typedef {{paths: Record<string, Record<string, Operation>>, components: {schemas: Record<string, JSONSchema>}}} Description */

const BANNER = "// biome-ignore-all lint: generated\n// biome-ignore-all format: generated";

/** @returns {Promise<Description>} */
async function fetchDescription() {
  const server = await start(["serve", "--quiet"], "rivers.ttl");
  try {
    const response = await fetch(`${server.url}openapi.json`);
    if (!response.ok) throw new Error(`/openapi.json answered with status ${response.status}`);
    return await response.json();
  } finally {
    await server.stop();
  }
}

/** The schema of each JSON reply with status 200, under a key such as "GET /api/search". @param {Description} description */
function repliesOf({ paths }) {
  /** @type {Record<string, JSONSchema>} */
  const replies = {};
  for (const [path, operations] of Object.entries(paths)) {
    for (const [method, { responses }] of Object.entries(operations)) {
      const schema = responses[200]?.content?.["application/json"]?.schema;
      if (schema) replies[`${method.toUpperCase()} ${path}`] = schema;
    }
  }
  return replies;
}

const description = await fetchDescription();
const properties = repliesOf(description);
const { components } = description;
correct(components.schemas);
const types = await compile(
  { type: "object", properties, required: Object.keys(properties), components },
  "Described",
  // A field that a schema does not list is not promised, though JSON Schema allows it.
  {
    additionalProperties: false,
    bannerComment: BANNER,
    $refOptions: { resolve: { external: false } },
  },
);
await writeFile(new URL("described.d.ts", import.meta.url), types);
