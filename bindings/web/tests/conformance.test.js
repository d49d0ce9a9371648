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
after(() => browser.close());

async function checkRefusal(file) {
  const cause = run(["jscc", "decode", file, "native.png"], { status: 1 })
    .stderr.split(`${file}: `)[1]
    .trim();
  const verdict = await page.locator(".remarks [data-level=bad] .verdict").textContent();
  const content = readFileSync(file);
  if (content.includes("XMLH") && !content.includes("CODE")) {
    assert.match(verdict, /no libxml2 to read the XML header/);
  } else {
    assert.equal(verdict.split("; as a capture: ")[0], cause);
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
      report.complete ? "Complete" : "Degraded",
    );
    assert.equal(await card.locator(".layers span").count(), report.layers_total);
    assert.equal(await card.locator(".layers .decoded").count(), report.layers_ok);
    const damage =
      report.damage.length > 0 ? [`the file is damaged: ${report.damage.join("; ")}`] : [];
    assert.deepEqual(await page.locator(".remarks .verdict").allTextContents(), damage);
  } finally {
    await card.getByRole("button", { name: "Remove" }).dispatchEvent("click");
  }
}

for (const [name, status] of rows) {
  test(name, async () => {
    const file = path.join(CONFORMANCE, name);
    await choose(page, file);
    await (status === "1" ? checkRefusal : checkPicture)(file);
    assert.deepEqual(page.complaints, []);
  });
}

test("the comparison tells a degraded picture from the complete one", () => {
  run(["jscc", "decode", path.join(CONFORMANCE, "clean/grey.jscc"), "whole.png"]);
  run(["jscc", "decode", path.join(CONFORMANCE, "damaged/cut-short.jscc"), "cut.png"]);
  assert.ok(!isSamePng("whole.png", "cut.png"));
});
