// Every conformance file gives the page what it gives `jscc decode`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { choose, CONFORMANCE, isSamePng, launch, run, save } from "./harness.js";

const rows = readFileSync(path.join(CONFORMANCE, "expected.tsv"), "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"));
const browser = await launch();
const page = await browser.open();
const line = page.locator(".file-list li");
const causes = async () =>
  (await line.locator(".cause").allTextContents()).map((text) => text.toLowerCase());
after(() => browser.close());

async function checkRefusal(file) {
  const cause = run(["jscc", "decode", file, "native.png"], { status: 1 }).stderr;
  const content = readFileSync(file);
  const verdict = await line.textContent();
  assert.equal(await line.getAttribute("data-level"), "bad");
  if (content.length === 0) {
    assert.match(verdict, /It is empty/);
  } else if (content.includes("XMLH") && !content.includes("CODE")) {
    assert.match(verdict, /no libxml2 to read the XML header/);
  } else {
    assert.ok(cause.toLowerCase().includes((await causes())[0].slice(0, -1)), cause);
  }
  assert.equal(await page.getByRole("article").count(), 0);
}

async function checkPicture(file) {
  const report = JSON.parse(run(["jscc", "decode", "--json", file, "native.png"]).stdout);
  const card = page.getByRole("article");
  try {
    await card.locator("img").evaluate((image) => image.decode());
    assert.ok(isSamePng("native.png", await save(card, "Save PNG")));
    assert.equal(
      await card.locator(".badge").textContent(),
      report.complete ? "Complete" : "Not complete",
    );
    assert.equal(await card.locator(".layers span").count(), report.layers_total);
    assert.equal(await card.locator(".layers .decoded").count(), report.layers_ok);
    const damage = report.damage.length > 0 ? [`${report.damage.join("; ").toLowerCase()}.`] : [];
    assert.deepEqual(await causes(), damage);
  } finally {
    await card.getByRole("button", { name: "Remove" }).dispatchEvent("click");
    await card.waitFor({ state: "detached" });
  }
}

for (const [name, status] of rows) {
  test(name, async () => {
    const file = path.join(CONFORMANCE, name);
    await choose(page, file);
    try {
      await (status === "1" ? checkRefusal : checkPicture)(file);
    } finally {
      await line.getByRole("button", { name: "Dismiss" }).dispatchEvent("click");
    }
    assert.deepEqual(page.complaints, []);
  });
}

test("the comparison tells a degraded picture from the complete one", () => {
  run(["jscc", "decode", path.join(CONFORMANCE, "clean/grey.jscc"), "whole.png"]);
  run(["jscc", "decode", path.join(CONFORMANCE, "damaged/cut-short.jscc"), "cut.png"]);
  assert.ok(!isSamePng("whole.png", "cut.png"));
});
