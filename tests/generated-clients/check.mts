// Calls the shop through openapi-fetch, with the types that openapi-typescript has made.
// The compiler checks that each reply has the type that is used here; the run checks the values.
// Usage: node check.mjs URL

import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import type { components, paths } from "./shop.js";

type Schemas = components["schemas"];
type Reply<Data, Failure> = { data?: Data; error?: Failure; response: Response };

const shop = createClient<paths>({ baseUrl: process.argv[2] });
const statuses: number[] = [];

async function reply<Data, Failure>(status: number, call: Promise<Reply<Data, Failure>>) {
  const got = await call;
  assert.equal(got.response.status, status);
  statuses.push(status);
  return got;
}

/** It compiles only if the document gives every error of the operation one of these two bodies. */
async function fault(status: number, call: Promise<Reply<unknown, Schemas["Fault"] | Schemas["Outage"]>>) {
  const { error } = await reply(status, call);
  assert(error && "code" in error);
  assert.deepEqual(Object.keys(error).sort(), ["code", "fields", "message"]);
  assert.equal(error.code, status === 422 ? 400 : status);
  return error;
}

const as = (token: string) => ({ headers: { Authorization: `Token ${token}` } });
const track = (carrier: Schemas["Carrier"]) => ({ params: { query: { carrier } } });
const cancel = (token: string, id: number) => shop.DELETE("/orders/{id}", { ...as(token), params: { path: { id } } });
const tea: Schemas["Order"] = { product: "tea", count: 2 };

assert.equal((await reply(200, shop.GET("/products"))).data?.items[0].name, "tea");
assert.equal((await reply(200, shop.GET("/products", as("guest")))).data?.items.length, 2);
assert.equal((await reply(200, shop.GET("/orders", as("guest")))).data?.items[0].product, "tea");
assert.equal((await reply(200, shop.GET("/tracking", { ...track("fine"), parseAs: "text" }))).data, "on its way");
assert.equal((await reply(201, shop.POST("/orders", { body: tea }))).data?.count, 2);
await reply(204, cancel("clerk", 1));

await fault(401, shop.GET("/orders"));
await fault(403, cancel("guest", 1));
await fault(404, cancel("clerk", 100));
await fault(404, shop.POST("/orders", { body: tea, params: { query: { branch: "closed" } } }));
await fault(406, shop.GET("/products", { headers: { Accept: "image/png" } }));
await fault(409, shop.POST("/orders", { body: { product: "cake", count: 1 } }));
await fault(413, shop.POST("/orders", { body: { product: "t".repeat(5000), count: 1 } }));
await fault(415, shop.POST("/orders", { body: tea, headers: { "Content-Type": "text/plain" } }));
const invalid = await fault(422, shop.POST("/orders", { body: { product: "", count: 0 } }));
assert.deepEqual(invalid.fields, ["count", "product"]);
await fault(422, shop.GET("/products", { params: { query: { limit: -1 } } }));
await fault(423, shop.POST("/orders", { body: tea, params: { query: { branch: "locked" } } }));
await fault(429, shop.POST("/orders", { body: tea, params: { header: { "X-Account": "spent" } } }));
await fault(500, shop.GET("/tracking", track("broken")));
const { error: outage } = await reply(502, shop.GET("/tracking", track("down")));
assert(outage && "carrier" in outage && outage.carrier === "the post");
await fault(503, shop.GET("/tracking", track("slow")));

console.log(`TypeScript: parsed ${statuses.length} replies, of ${new Set(statuses).size} statuses`);
