// What holds for the page as a whole.

import assert from "node:assert/strict";
import path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { choose, CONFORMANCE, launch, settle } from "./harness.js";

const browser = await launch();
after(() => browser.close());

test("neither the page nor its worker can send anything, even to its own server", async () => {
  const page = await browser.open();
  assert.match(
    await settle(page, () => page.getByRole("button", { name: "Try an example" }).click()),
    /1 complete/,
  );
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

test("both views fit a phone, and every control and picture has a name", async () => {
  const page = await browser.open("", { viewport: { width: 320, height: 600 } });
  const check = async () => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    const tree = await page.locator("body").ariaSnapshot();
    assert.match(tree, /- img "/);
    assert.doesNotMatch(tree, /- (button|link|img|slider|combobox|progressbar|article)(?! ")/);
  };
  await choose(
    page,
    ...["photograph/lost-packets.hex", "malformed/noise.jscc"].map((name) =>
      path.join(CONFORMANCE, name),
    ),
  );
  await page.locator("article summary").click();
  await check();
  await page.getByRole("link", { name: "Try the noise" }).press("Enter");
  await page.locator(".jscc img").waitFor();
  await check();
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
  const old = await launch("--js-flags=--no-enable-sse4-1");
  context.after(() => old.close());
  const page = await old.open();
  assert.match(await page.getByRole("alert").textContent(), /needs WebAssembly with SIMD/);
  assert.equal(await page.getByRole("button").count(), 0);
});
