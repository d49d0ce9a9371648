// Listens to two pictures in real time, with the processor slowed four times. Chromium slows only
// the page's own thread, so the workers are made to wait three times as long as each call into the
// library took. A beep before the pictures and one after them show whether any sound was dropped.

import { fakeDevices, goTo, jscc, launch, press, psnr, run, save, says } from "../harness.js";
import { conclude, KODAK } from "./common.js";

const SLOWING = 4;
const BEEP = 0.1; // seconds
// In milliseconds: the sound that may be lost, and the longest that the page may not answer.
const MOST_DROPPED = 1;
const LONGEST_STALL = 200;
const LEAD = 5; // seconds

function slowWorker(slowing) {
  const slowed =
    (call) =>
    (...values) => {
      const start = performance.now();
      const result = call(...values);
      const end = start + slowing * (performance.now() - start);
      while (performance.now() < end) {
        // The processor is busy.
      }
      return result;
    };
  const { Instance } = WebAssembly;
  WebAssembly.Instance = function (...values) {
    const all = Object.entries(new Instance(...values).exports);
    const entries = all.map(([name, item]) => [
      name,
      typeof item === "function" ? slowed(item) : item,
    ]);
    return { exports: Object.fromEntries(entries) };
  };
}

/** Notes when each beep starts in the sound, and how far the worker falls behind the clock. */
function watchSound(jobs) {
  const { listen } = jobs;
  jobs.listen = (library, input, tell) => {
    let [seconds, leastLag] = [0, Infinity];
    input.port.addEventListener("message", ({ data }) => {
      const heard = (self.heard ??= { beeps: [], behind: 0 });
      for (const sample of data?.channels[0] ?? []) {
        seconds += 1 / data.rate;
        if (sample > 0.7 && seconds > (heard.beeps.at(-1) ?? -1) + 1) {
          heard.beeps.push(seconds);
        }
      }
      const lag = performance.now() / 1000 - seconds;
      leastLag = Math.min(leastLag, lag);
      heard.behind = Math.max(heard.behind, lag - leastLag);
    });
    return listen(library, input, tell);
  };
}

function watchPage() {
  const { prototype } = window.ImageBitmapRenderingContext;
  const { transferFromImageBitmap } = prototype;
  prototype.transferFromImageBitmap = function (bitmap) {
    transferFromImageBitmap.call(this, bitmap);
    document.shown ??= bitmap && Date.now();
  };
  let last = performance.now();
  document.stall = 0;
  setInterval(() => {
    document.stall = Math.max(document.stall, performance.now() - last);
    last = performance.now();
  }, 10);
}

const pictures = [KODAK[4], KODAK[22]].map((picture, i) => {
  run(["convert", picture, "-resize", "480x320", `PNG24:${i}.png`]);
  jscc(`transmit --id ${i} ${i}.png sent.wav`);
  jscc("channel --channel voice:15 sent.wav noisy.wav");
  run(["sox", "noisy.wav", `${i}.wav`, "gain", "-n", "-6"]);
  jscc(`decode ${i}.wav native.png`);
  return { id: i, native: psnr(`${i}.png`, "native.png") };
});
run(`sox -n -r 48000 -b 16 beep.wav synth ${BEEP} sine 1000 vol 0.95`.split(" "));
run(`sox beep.wav 0.wav 1.wav beep.wav heard.wav pad ${LEAD} ${LEAD}`.split(" "));
const apart = Number(run("soxi -D heard.wav".split(" ")).stdout) - 2 * LEAD - BEEP;

const additions = { "worker/main.js": `(${slowWorker})(${SLOWING}); (${watchSound})(JOBS);` };
const browser = await launch({ flags: fakeDevices("heard.wav"), additions });
const page = await browser.open("#listen");
const session = await page.context().newCDPSession(page);
await session.send("Emulation.setCPUThrottlingRate", { rate: SLOWING });
const pressed = Date.now();
await press(page, "Start listening");
await says(page, /^Listening/);
await page.evaluate(watchPage);
// Asking the page anything would itself hold it up.
await new Promise((resolve) => setTimeout(resolve, 1000 * (apart + 12)));
const [stall, shown] = await page.evaluate(() => [document.stall, document.shown]);
await session.send("Emulation.setCPUThrottlingRate", { rate: 1 });
await press(page, "Stop listening");
await says(page, /^Not listening/);
const notes = await Promise.all(page.workers().map((worker) => worker.evaluate(() => self.heard)));
const { beeps, behind } = notes.find(Boolean);
const dropped = 1000 * (apart - (beeps[1] - beeps[0]));

await goTo(page, "Pictures");
const losses = [];
for (const { id, native } of pictures) {
  const card = page
    .getByRole("article")
    .filter({ has: page.getByText(`Picture ${id}`, { exact: true }) });
  losses.push(native - psnr(`${id}.png`, await save(card, "Save PNG")));
}
await browser.close();

console.log(`Of ${apart.toFixed(1)} s, ${dropped.toFixed(2)} ms were dropped.`);
console.log(
  `The pictures lose ${losses.map((loss) => loss.toFixed(2)).join(" and ")} dB to the utility's.`,
);
console.log(
  `The receiver was at most ${behind.toFixed(1)} s behind, and the page stalled for at most ${stall.toFixed(0)} ms.`,
);
const share = ((shown - pressed) / 1000 - LEAD - BEEP) / (apart / 2);
console.log(
  `The first picture showed after ${(100 * share).toFixed(0)}% of its time, by the clock.`,
);
conclude("A picture before 40% of its time", share < 0.4);
conclude("No sound dropped", Math.abs(dropped) <= MOST_DROPPED);
conclude(`No stall over ${LONGEST_STALL} ms`, stall <= LONGEST_STALL);
