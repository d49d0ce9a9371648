// What holds for the page as a whole.

import assert from "node:assert/strict";
import path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch, press, settle } from "./harness.js";

const browser = await launch();
after(() => browser.close());

test("neither the page nor its worker can send anything, even to its own server", async () => {
  const page = await browser.open();
  assert.match(await settle(page, () => press(page, "Try an example")), /1 complete/);
  assert.deepEqual(page.complaints, []);
  const post = (url) =>
    fetch(url, { method: "POST", body: "picture" }).then(
      () => "sent",
      () => "refused",
    );
  assert.equal(await page.evaluate(post, browser.url), "refused");
  assert.equal(await page.workers()[0].evaluate(post, browser.url), "refused");
  assert.deepEqual(
    browser.requests.filter((line) => !/^GET \/some%20club\/viewer\/[\w/.-]*$/.test(line)),
    [],
  );
  await page.close();
});

test("it has the manifest that a browser needs to install it", async () => {
  const page = await browser.open();
  const session = await page.context().newCDPSession(page);
  const { errors, manifest } = await session.send("Page.getAppManifest");
  assert.deepEqual(errors, []);
  assert.equal(manifest.startUrl, browser.url);
  assert.match(manifest.display, /standalone/i);
  assert.equal(manifest.icons.length, 1);
  await page.close();
});

test("opened from a folder, it says that it needs a server", async () => {
  const page = await browser.open();
  await page.goto(pathToFileURL(path.join(process.env.JSCC_SITE, "index.html")).href);
  await page.getByRole("heading", { name: "This page has not started" }).waitFor();
  await page.close();
});

// V8 has no SIMD for WebAssembly on a processor without SSE4.1.
test("a browser without SIMD is told so", { skip: process.arch !== "x64" }, async (context) => {
  const old = await launch({ flags: ["--js-flags=--no-enable-sse4-1"] });
  context.after(() => old.close());
  const page = await old.open();
  assert.match(await page.getByRole("alert").textContent(), /needs WebAssembly with SIMD/);
  assert.equal(await page.getByRole("button").count(), 0);
});
