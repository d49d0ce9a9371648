// The view that sends a photograph through noise.

import assert from "node:assert/strict";
import path from "node:path";
import { after, test } from "node:test";
import { choose, CONFORMANCE, launch, run, settle } from "./harness.js";

const browser = await launch();
const page = await browser.open("#noise");
const slider = page.getByRole("slider", { name: "Noise" });
after(() => browser.close());

/** NaN where there is no picture. */
async function scores() {
  const [jscc, bare, coded] = (await page.locator(".score").allTextContents()).map(parseFloat);
  return { jscc, bare, coded };
}

const numbersIn = (text) =>
  text.match(/\d[\d,]*/g).map((number) => Number(number.replaceAll(",", "")));

test("it starts with the example", async () => {
  await page.getByRole("img", { name: "as jscc delivers" }).waitFor();
  const { jscc, bare, coded } = await scores();
  assert.ok(jscc > 30 && coded > 28 && bare < 15, `${jscc} ${bare} ${coded}`);
});

test("each way has the same air size, and jscc's quality is the utility's", async () => {
  run(["jscc", "decode", path.join(CONFORMANCE, "photograph/lost-packets.hex"), "photo.png"]);
  const [width, height, bytes, flipped, bits] = numbersIn(await choose(page, "photo.png"));
  assert.deepEqual([width, height, bits], [320, 240, 8 * bytes]);
  assert.ok(bits <= width * height && Math.abs(flipped / bits - 0.05) < 0.005);
  for (const [panel, share] of [
    [".bare", 1],
    [".coded", 0.7136],
  ]) {
    const size = numbersIn(await page.locator(`${panel} .remark`).textContent())[1];
    assert.ok(
      size <= share * bytes && size > 0.95 * share * bytes,
      `${panel} has ${size} of ${bytes}`,
    );
  }
  run(["jscc", "encode", "--rate", 1, "photo.png", "photo.jscc"]);
  run(["jscc", "decode", "photo.jscc", "native.png"]);
  const { psnr } = JSON.parse(run(["jscc", "compare", "--json", "photo.png", "native.png"]).stdout);
  assert.ok(Math.abs((await scores()).jscc - psnr) < 0.06);
});

test("the keys move the noise", async () => {
  const planned = await scores();
  for (let presses = 0; presses < 3; presses++) {
    await settle(page, () => slider.press("ArrowRight"));
  }
  assert.equal(await slider.getAttribute("aria-valuetext"), "8% of the bits flipped");
  const worse = await scores();
  assert.ok(worse.jscc < planned.jscc && worse.jscc > 20);
  assert.ok(await page.locator(".coded .nothing").isVisible());

  assert.match(await settle(page, () => slider.press("Home")), / 0 of /);
  const clean = await scores();
  assert.ok(clean.bare > clean.coded && clean.coded === planned.coded);
});

test("a larger air size gives a better picture", async () => {
  const before = await scores();
  await settle(page, () =>
    page.getByRole("combobox", { name: "Size on the air" }).selectOption("2"),
  );
  assert.ok((await scores()).jscc > before.jscc + 1);
});

test("what is no photograph, or too small a one, is refused and changes nothing", async () => {
  const before = await scores();
  assert.match(
    await choose(page, "photo.jscc"),
    /^photo.jscc: this browser cannot read it as a picture/,
  );
  run(["jscc", "decode", path.join(CONFORMANCE, "clean/example.jscc"), "tiny.png"]);
  assert.match(await choose(page, "tiny.png"), /^tiny.png: .*smallest/);
  await settle(page, () => page.getByRole("button", { name: "Draw new noise" }).click());
  assert.deepEqual(await scores(), before);
  assert.deepEqual(page.complaints, []);
});
