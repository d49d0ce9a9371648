// The memory of all Chromium's processes while the page hears an hour of different pictures, end to
// end. The sound takes the microphone's place, and comes as fast as the page takes it, so each picture
// is decoded fewer times than it would be live.

import { readFileSync } from "node:fs";
import { fakeDevices, hasHeard, jscc, launch, press, read, says } from "../harness.js";
import { conclude, KODAK, median } from "./common.js";

const PICTURES = 100;
const SECONDS = 36;
// The seconds by which the time that the page shows may be behind.
const LAG = 10;
const RATE = 8000;
const WAV_HEADER = 44;
// Freed memory goes back to the system in steps, so the figure for a stretch is the median of so many pictures.
const STRETCH = 20;
// From the second stretch to the last, as a share. The first has the browser's warming up in it.
const MOST_GROWTH = 0.05;

function takeMicrophonesPlace() {
  window.MediaStreamTrackProcessor = class {
    readable = new ReadableStream({ start: (controller) => (document.microphone = controller) });
  };
}

function feed([base64, sampleRate]) {
  const sound = new Int16Array(Uint8Array.fromBase64(base64).buffer);
  const piece = sampleRate / 100;
  for (let at = 0; at < sound.length; at += piece) {
    const data = sound.slice(at, at + piece);
    const shape = { format: "s16", numberOfChannels: 1, numberOfFrames: data.length };
    document.microphone.enqueue(new AudioData({ ...shape, sampleRate, timestamp: 0, data }));
  }
  return sound.length / sampleRate;
}

const station = await launch({
  name: "chromium with a profile",
  flags: [...fakeDevices(), "--js-flags=--expose-gc"],
});
const page = await station.open("#listen", { prepare: takeMicrophonesPlace });
const system = await station.browser.browser().newBrowserCDPSession();
const session = await page.context().newCDPSession(page);
// Playwright has the browser keep a copy of every image that is loaded, and no option against that.
await page._connection.toImpl(page).delegate._mainFrameSession._client.send("Network.disable");

/** In megabytes, without the browser's own program files, and with shared pages counted once. */
async function memory() {
  await session.send("HeapProfiler.collectGarbage");
  await Promise.all(page.workers().map((worker) => worker.evaluate("gc()")));
  const { processInfo } = await system.send("SystemInfo.getProcessInfo");
  const text = processInfo
    .map(({ id }) => readFileSync(`/proc/${id}/smaps_rollup`, "utf8"))
    .join("");
  const sizes = [...text.matchAll(/^Pss_(?:Anon|Shmem): +(\d+)/gm)].map(([, size]) => Number(size));
  return sizes.reduce((sum, size) => sum + size) / 1000;
}

await press(page, "Start listening");
await says(page, /^Listening/);
let heard = 0;
const sizes = [];
const stretches = [];
for (let i = 0; i < PICTURES; i++) {
  jscc(
    `transmit --threads 1 --no-verify --fit 320x240 --sample-rate ${RATE} --id ${i} --sender S${i}`,
    KODAK[i % KODAK.length],
    "sent.wav",
  );
  jscc(`channel --channel voice:10 --seed ${i} sent.wav heard.wav`);
  heard += await page.evaluate(feed, [
    read("heard.wav").subarray(WAV_HEADER).toString("base64"),
    RATE,
  ]);
  await page.getByRole("heading", { name: `Picture ${i}`, exact: true }).waitFor();
  await hasHeard(page, heard - LAG);
  sizes.push(await memory());
  if (sizes.length % STRETCH === 0) {
    stretches.push(median(sizes.slice(-STRETCH)));
    console.log(`To minute ${(sizes.length * SECONDS) / 60}: ${stretches.at(-1).toFixed(0)} MB`);
  }
}
await page.evaluate(() => document.microphone.close());
await says(page, /^Not listening/);
await page.getByRole("link", { name: `Pictures ${PICTURES}` }).click();
await page
  .getByRole("article")
  .nth(PICTURES - 1)
  .waitFor();
const complete = await page.locator("#pictures-view .badge[data-level=good]").count();
await station.close();
console.log(`${complete} of ${PICTURES} pictures are kept complete.`);
conclude(
  `Growth under ${100 * MOST_GROWTH}%`,
  stretches.at(-1) <= (1 + MOST_GROWTH) * stretches[1],
);
