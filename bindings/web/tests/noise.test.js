// The view that sends a photograph through noise.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import {
  choose,
  give,
  jscc,
  launch,
  makePhoto,
  press,
  psnr,
  run,
  says,
  settle,
  write,
} from "./harness.js";

makePhoto();
/** Notes the element that plays. */
function prepare() {
  const { play } = HTMLMediaElement.prototype;
  HTMLMediaElement.prototype.play = function () {
    document.played = this;
    return play.call(this);
  };
}

const browser = await launch();
const page = await browser.open("#noise", { prepare });
const slider = page.getByRole("slider", { name: "Noise" });
after(() => browser.close());

/** NaN where there is no picture. */
async function scores() {
  const [jscc, bare, coded] = (await page.locator(".score").allTextContents()).map(parseFloat);
  return { jscc, bare, coded };
}

const numbersIn = (text) =>
  text.match(/\d[\d,]*/g).map((number) => Number(number.replaceAll(",", "")));

test("it starts with the example on a voice radio, which can be heard", async () => {
  await says(page, /20 seconds of sound/);
  const planned = (await scores()).jscc;
  assert.ok(planned > 24, `${planned}`);
  await press(page, "Hear it");
  await page.waitForFunction(() => document.played?.currentTime > 0.2);
  assert.ok(Math.abs((await page.evaluate(() => document.played.duration)) - 20) < 0.1);
  await press(page, "Stop");
  await page.waitForFunction(() => document.played.paused);

  await settle(page, () => slider.press("Home"));
  assert.ok((await scores()).jscc > planned + 5);
  await settle(page, () => slider.press("End"));
  assert.ok(await page.locator(".jscc .nothing").isVisible());
});

test("a data link shows JPEG beside jscc", async () => {
  await settle(page, () => page.getByRole("radio", { name: "Data link" }).check());
  const { jscc, bare, coded } = await scores();
  assert.ok(jscc > 30 && coded > 28 && bare < 15, `${jscc} ${bare} ${coded}`);
});

test("each way has the same air size, and jscc's quality is the utility's", async () => {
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
  jscc("encode --rate 1 photo.png photo.jscc");
  jscc("decode photo.jscc native.png");
  assert.ok(Math.abs((await scores()).jscc - psnr("photo.png", "native.png")) < 0.06);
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

test("a bad file during the work is refused, and the results follow the slider", async () => {
  write("notes.txt", "This is no picture.");
  await settle(page, async () => {
    await slider.press("End");
    await give(page, "notes.txt");
    await slider.press("ArrowLeft");
    await give(page, "notes.txt");
  });
  await page.locator("#noise-view .panels:not([aria-busy])").waitFor();
  const [, , , flipped, bits] = numbersIn(
    await page.locator("#noise-view .activity").textContent(),
  );
  assert.ok(Math.abs(flipped / bits - 0.2) < 0.01, `${flipped} of ${bits}`);
  assert.ok(await page.locator(".coded .nothing").isVisible());
  assert.match(
    await page.getByRole("alert").textContent(),
    /notes.txt as a picture. Choose a JPEG/,
  );
});

test("a tiny picture is enlarged, and transparency is named", async () => {
  const notes = page.locator("#noise-view .notes");
  await settle(page, () => slider.press("Home"));
  run(["convert", "photo.png", "-resize", "32x32!", "tiny.png"]);
  await choose(page, "tiny.png");
  assert.match(
    await notes.textContent(),
    /^At 32 × 32 it was too small.*Choose a larger photograph[^.]*\.$/,
  );
  assert.ok((await scores()).jscc > 25);

  run(["convert", "photo.png", "-alpha", "set", "-channel", "A", "-fx", "i < 100", "alpha.png"]);
  await choose(page, "alpha.png");
  assert.equal(await notes.textContent(), "Its transparent parts have become white.");
  assert.deepEqual(page.complaints, []);
});
