// The time from choosing a photograph of 12 megapixels in a newly loaded page, and pressing Play at
// once, until its sound plays.

import path from "node:path";
import { give, launch, run } from "../harness.js";
import { conclude, KODAK } from "./common.js";

const TARGET = 5; // seconds

function prepare() {
  document.waited = new Promise((resolve) => {
    let start;
    const pressPlay = () => {
      const isOffered = document.querySelector("#send-view.in-use") !== null;
      return isOffered ? document.querySelector(".play").click() : setTimeout(pressPlay, 10);
    };
    const begin = ({ target }) => {
      if (target.type === "file") {
        start = performance.now();
        pressPlay();
      }
    };
    addEventListener("change", begin, true);
    const { play } = HTMLMediaElement.prototype;
    HTMLMediaElement.prototype.play = async function () {
      await play.call(this);
      resolve((performance.now() - start) / 1000);
    };
  });
}

const browser = await launch();
const system = await browser.browser.newBrowserCDPSession();

/** In seconds, of all Chromium's threads. It depends far less on the machine's load. */
async function processorTime() {
  const { processInfo } = await system.send("SystemInfo.getProcessInfo");
  return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

async function timeToPlay(picture, length) {
  run(["convert", picture, "-resize", "12000000@", "camera.jpg"]);
  const page = await browser.open("#send", { prepare });
  await page
    .locator(`[name=seconds][value="${length}"]`)
    .evaluate((radio) => (radio.checked = true));
  const before = await processorTime();
  await give(page, "camera.jpg");
  const waited = await page.evaluate(() => document.waited);
  const spent = (await processorTime()) - before;
  await page.close();
  console.log(
    `${path.basename(picture)} in ${length} s of sound plays after ${waited.toFixed(1)} s, and ${spent.toFixed(1)} s of processor`,
  );
  return waited;
}

const offer = await browser.open("#send");
const lengths = await offer
  .locator("#send-view [name=seconds]")
  .evaluateAll((radios) => radios.map(({ value }) => value));
await offer.close();
const times = [];
for (const length of lengths) {
  for (const picture of KODAK.filter((_, i) => i % 6 === 0)) {
    times.push(await timeToPlay(picture, length));
  }
}
await browser.close();
conclude(`A sound of every length plays within ${TARGET} s`, Math.max(...times) <= TARGET);
