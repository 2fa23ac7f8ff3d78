// Compiles only if the description promises all that the page's types claim. It is never run.

import type { Labels, LoadReport, Notes, Replies } from "../public/js/replies.js";
import type { Described, EditReport } from "./described.js";

type Claimed = { [Route in keyof Replies as `GET /api/${Route}`]: Replies[Route] } & {
  "POST /api/notes": Notes;
  "POST /api/labels": { labels: Labels };
  "POST /store": LoadReport;
};

/** The page's upload names no graph, so its reply is never the report of an edit. */
type Promised = Omit<Described, "POST /store"> & {
  "POST /store": Exclude<Described["POST /store"], EditReport>;
};

/** The places in `Page`, such as "GET /api/search.answers[].rank", that `Server` lacks. */
type Missing<Page, Server, Place extends string> = Page extends readonly (infer Item)[]
  ? Missing<Item, Extract<Server, readonly unknown[]>[number], `${Place}[]`>
  : Page extends object
    ? {
        [Key in keyof Page & string]: [Field<Server, Key>] extends [never]
          ? `${Place}.${Key}`
          : Missing<Page[Key], Field<Server, Key>, `${Place}.${Key}`>;
      }[keyof Page & string]
    : never;

/** The type of a field, in those members of a union that have it. */
type Field<Server, Key> = Server extends object ? Server[Key & keyof Server] : never;

declare const promised: Promised;
declare const missing: {
  [Route in keyof Claimed]: Missing<Claimed[Route], Field<Promised, Route>, Route>;
}[keyof Claimed];

// Every route is described, and whatever it may send fits the page's type.
promised satisfies Claimed;

// That alone would let the page make up an optional field. The error here names the field.
missing satisfies never;
