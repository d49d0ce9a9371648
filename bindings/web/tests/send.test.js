// Sending, in Chromium and in Firefox, to a sound server whose outputs the utility decodes.

import assert from "node:assert/strict";
import { after, describe, test } from "node:test";
import {
  choose,
  fakeDevices,
  give,
  jscc,
  launch,
  makePhoto,
  PHONE,
  press,
  psnr,
  read,
  reload,
  run,
  save,
  says,
  settle,
  write,
} from "./harness.js";
import { startSoundServer } from "./sound-server.js";

makePhoto();
const server = await startSoundServer();
after(() => server.stop());

const pick = (page, name) => page.getByRole("radio", { name }).check();
const secondsOf = (wav) => Number(run(["soxi", "-D", wav]).stdout);
const peakOf = (wav) =>
  Number(/Maximum amplitude:\s*(\S+)/.exec(run(["sox", wav, "-n", "stat"]).stderr)[1]);

/** Writes the pixels of a canvas or an image to a PNG file. */
async function capture(locator, name) {
  const url = await locator.evaluate(async (source) => {
    const bitmap = await createImageBitmap(source);
    const canvas = Object.assign(document.createElement("canvas"), {
      width: bitmap.width,
      height: bitmap.height,
    });
    canvas.getContext("2d").drawImage(bitmap, 0, 0);
    return canvas.toDataURL();
  });
  write(name, Buffer.from(url.split(",")[1], "base64"));
  run(["convert", name, "-strip", `PNG24:${name}`]);
  return name;
}

for (const name of ["chromium", "firefox"]) {
  const browser = await launch({
    name,
    env: server.env,
    flags: ["--use-fake-ui-for-media-stream"],
  });
  after(() => browser.close());

  describe(name, () => {
    test("the saved sound is the utility's, and the preview is what a receiver gets", async () => {
      const page = await browser.open("#send");
      await choose(page, "photo.png");
      await settle(page, () => pick(page, "20 s"));
      await settle(page, () => pick(page, /^Fair/));
      run(["convert", "photo.png", "-strip", "PNG24:bare.png"]);
      jscc("transmit --seconds 20 --channel voice:6 bare.png native.wav");
      const wav = await save(page, "Save the sound");
      assert.ok(read(wav).equals(read("native.wav")));

      await page.locator("#send-view .panels:not([aria-busy])").waitFor();
      for (const [panel, snr] of [
        [".weak", 6],
        [".strong", 20],
      ]) {
        jscc(`channel --channel voice:${snr}`, wav, "heard.wav");
        jscc("decode heard.wav heard.png");
        const preview = await capture(page.locator(`${panel} img`), "preview.png");
        assert.ok(Math.abs(psnr("photo.png", preview) - psnr("photo.png", "heard.png")) < 0.3);
      }
      assert.deepEqual(page.complaints, []);
      await page.close();
    });

    test("what it plays to the chosen output, at the chosen level, the utility receives", async () => {
      const page = await browser.open("#send");
      await choose(page, "photo.png");
      await pick(page, "10 s");
      await page.getByLabel("Call sign or name").fill("N0CALL");
      await page.getByText("Output, level and lead-in").click();
      await pick(page, "0.5 s");
      await page.getByLabel("Level").fill("-12");
      // Firefox chooses outputs in a dialog of its own, which a test cannot answer.
      const output = name === "chromium" ? "radio" : "desk";
      if (output === "radio") {
        await press(page, "Find others");
        await page.getByRole("combobox", { name: "Output" }).selectOption({ label: output });
      }

      await reload(page);
      await choose(page, "photo.png");
      const sent = await capture(page.locator("#send-view canvas"), "sent.png");
      const wav = await save(page, "Save the sound");
      assert.ok(Math.abs(secondsOf(wav) - 10.5) < 0.1, `${secondsOf(wav)} s`);
      await server.record(output, "played.wav", async () => {
        await press(page, "Play");
        await page.waitForFunction(() => document.querySelector("#send-view progress").value > 0.5);
        await says(page, /^Sent/);
      });
      const report = JSON.parse(jscc("decode --json played.wav received.png").stdout);
      assert.ok(report.complete);
      assert.match(jscc("receive -o", name, "played.wav").stdout, /sent by N0CALL/);
      assert.ok(psnr(sent, "received.png") > 25);
      assert.ok(psnr(sent, "photo.png") < 25, "the call sign is on the picture");
      const level = 20 * Math.log10(peakOf("played.wav") / peakOf(wav));
      assert.ok(Math.abs(level + 12) < 1, `${level} dB`);
      assert.deepEqual(page.complaints, []);
      await page.close();
    });

    test("Stop ends the sound at once", async () => {
      const page = await browser.open("#send");
      await choose(page, "photo.png");
      await press(page, "Play");
      await page.waitForFunction(
        () =>
          document.querySelector("#send-view progress").value > 0.02 &&
          document.querySelector(".time-left").textContent,
      );
      assert.equal(await settle(page, () => press(page, "Stop")), "Stopped.");
      await page.waitForTimeout(500);
      await server.record("desk", "after.wav", () => {});
      assert.equal(peakOf("after.wav"), 0);
      await page.close();
    });
  });
}

describe("composing", async () => {
  const browser = await launch({ flags: fakeDevices() });
  after(() => browser.close());

  test("a crop can be zoomed, dragged and moved by keys, and text goes on it", async () => {
    const page = await browser.open("#send");
    const canvas = page.locator("#send-view canvas");
    const shows = async (geometry) => {
      run(["convert", "photo.png", "-crop", geometry, "+repage", "PNG24:part.png"]);
      return psnr("part.png", await capture(canvas, "shown.png")) === null;
    };
    await choose(page, "photo.png");
    await pick(page, "Square");
    assert.ok(await shows("240x240+40+0"));
    await canvas.press("ArrowRight");
    assert.ok(await shows("240x240+52+0"));
    const { x, y, width } = await canvas.boundingBox();
    await page.mouse.move(x + 10, y + 50);
    await page.mouse.down();
    await page.mouse.move(x + width, y + 50, { steps: 3 });
    await page.mouse.up();
    assert.ok(await shows("240x240+0+0"));
    await page.getByLabel("A line of text").fill("<b>Grüße</b>");
    assert.ok(!(await shows("240x240+0+0")));
    assert.match(await settle(page, () => page.getByLabel("Zoom").fill("1.1")), /218 × 218 pixels/);
    await page.close();
  });

  test("nothing moves when the previews arrive", async () => {
    const page = await browser.open("#send", PHONE);
    await choose(page, "photo.png");
    const heightOfPreviews = () => document.querySelector("#send-view .panels").offsetHeight;
    await page.locator("#send-view .panels:not([aria-busy])").waitFor();
    const wide = await page.evaluate(heightOfPreviews);
    await pick(page, "Square");
    const whileWaiting = await page.evaluate(heightOfPreviews);
    await page.locator("#send-view .panels:not([aria-busy])").waitFor();
    assert.ok(whileWaiting > wide);
    assert.equal(await page.evaluate(heightOfPreviews), whileWaiting);
    await page.close();
  });

  test("a picture can be taken with the camera", async () => {
    const page = await browser.open("#send");
    await press(page, "Take one");
    assert.match(await settle(page, () => press(page, "Take the picture")), /^Ready/);
    await page.close();
  });

  test("a wrong file, a wrong call sign and a missing output each say what to do", async () => {
    const prepare = () => window.localStorage.setItem("jscc audiooutput", "unplugged");
    const page = await browser.open("#send", { prepare });
    write("notes.txt", "This is no picture.");
    await give(page, "notes.txt");
    await page.getByRole("alert").getByText("Choose a JPEG, PNG or WebP file.").waitFor();
    await choose(page, "photo.png");
    const callSign = page.getByLabel("Call sign or name");
    assert.match(await settle(page, () => callSign.fill("DLØX")), /Write 0 for Ø/);
    await settle(page, () => callSign.fill("DL0X"));
    assert.match(await settle(page, () => press(page, "Play")), /output is not there. Plug it in/);
    await page.close();
  });
});
