import assert from "node:assert/strict";
import { test } from "node:test";
import { serverAudits } from "graphql-http";
import { demo } from "../support/requests.js";

const { url, key } = await demo();
const audits = serverAudits({
  url,
  fetchFn(input, options) {
    const request = new Request(input, options);
    request.headers.set("authorization", `Bearer ${key}`);
    return fetch(request);
  },
});

test("graphql-http has 61 audits", () => assert.equal(audits.length, 61));

for (const { id, name, fn } of audits) {
  test(`${id} ${name}`, async () => {
    const { status, reason } = await fn();
    assert.equal(status, "ok", reason);
  });
}
