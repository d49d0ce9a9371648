// The time from choosing a Kodak capture at bsc:0.05 to its picture on the screen, over the time of
// the whole command `jscc decode` with AVX2 and one thread, writing PPM. Each picture gets a newly
// loaded page, which warms up during the pause, and is then opened again.

import path from "node:path";
import { launch, remove, run, scratch } from "../harness.js";
import { conclude, KODAK, median } from "./common.js";

const TARGET = 4;
const REPEATS = 3;
// Milliseconds. About what it takes to find a file.
const PAUSE = 2000;
const AVX2 = { env: { JSCC_SIMD: "avx2" } };

function timeCommand(words) {
  const start = performance.now();
  run(words, AVX2);
  return performance.now() - start;
}

// Less what it takes to start any command from here.
function timeNative() {
  return (
    timeCommand("jscc decode --threads 1 heard.bits out.ppm".split(" ")) - timeCommand(["true"])
  );
}

function watch() {
  document.shown = new Promise((resolve) => {
    let start;
    addEventListener("change", () => (start = performance.now()), { capture: true, once: true });
    const observer = new MutationObserver(async () => {
      observer.disconnect();
      await document.querySelector("article img").decode();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    observer.observe(document.querySelector("#open-view .pictures"), { childList: true });
  });
}

async function timePage(page) {
  await page.waitForTimeout(PAUSE);
  await page.evaluate(watch);
  await page.locator("#open-view input").setInputFiles(path.join(scratch, "heard.bits"));
  const time = await page.evaluate(() => document.shown);
  await remove(page.getByRole("article"));
  return time;
}

function print(name, { native, first, again }) {
  const cell = (time) =>
    `${time.toFixed(0).padStart(8)} ms${(time / native).toFixed(2).padStart(6)}`;
  console.log(`${name.padEnd(14)}${native.toFixed(0).padStart(5)} ms${cell(first)}${cell(again)}`);
}

const version = run(["jscc", "--version"], AVX2).stdout.trim();
if (!/avx2/i.test(version)) {
  throw new Error(`the utility does not use AVX2 here: ${version}`);
}
console.log(`${version}\n${"".padEnd(14)}  native  first in a page     opened again`);

const browser = await launch();
const mean = { native: 0, first: 0, again: 0 };
for (const picture of KODAK) {
  run(["jscc", "encode", "--rate", 1, picture, "sent.jscc"]);
  run(["jscc", "transmit", "sent.jscc", "sent.bits"]);
  run(["jscc", "channel", "--raw", "--channel", "bsc:0.05", "sent.bits", "heard.bits"]);
  const native = median(Array.from({ length: REPEATS }, timeNative));
  const page = await browser.open();
  const times = { native, first: await timePage(page), again: await timePage(page) };
  await page.close();
  print(path.basename(picture), times);
  Object.keys(mean).forEach((key) => (mean[key] += times[key] / KODAK.length));
}
await browser.close();
print("mean", mean);
conclude(`The first within ${TARGET} times the utility`, mean.first <= TARGET * mean.native);
