// Listening, with WAV files as Chromium's microphone and a sound server as Firefox's. The sound takes
// its real time.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { test } from "node:test";
import {
  choose,
  fact,
  fakeDevices,
  goTo,
  hasHeard,
  jscc,
  launch,
  makePhoto,
  press,
  psnr,
  reload,
  run,
  save,
  says,
  scratch,
} from "./harness.js";
import { startSoundServer } from "./sound-server.js";

makePhoto();
// Seconds of silence, during which the page opens the microphone.
const LEAD = 2;

/**
 * Notes what the page asks of the microphone and of the screen. Sound past `notes.holdAt` seconds
 * waits in the browser, so that a test can look at the page at that point, however slow it is.
 */
function prepare(holdAt) {
  const notes = (document.notes = { locks: 0, seconds: 0, holdAt });
  const { mediaDevices } = navigator;
  const open = mediaDevices.getUserMedia.bind(mediaDevices);
  mediaDevices.getUserMedia = async (wishes) => {
    const stream = await open(wishes);
    notes.track = stream.getAudioTracks()[0];
    return stream;
  };
  navigator.wakeLock.request = async () => {
    notes.locks++;
    return { release: () => notes.locks-- };
  };
  const pass = async (piece, onward) => {
    while (notes.seconds >= notes.holdAt) {
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    notes.seconds += piece.numberOfFrames / piece.sampleRate;
    onward.enqueue(piece);
  };
  const Processor = window.MediaStreamTrackProcessor;
  window.MediaStreamTrackProcessor = function (options) {
    const { readable } = new Processor(options);
    return { readable: readable.pipeThrough(new TransformStream({ transform: pass })) };
  };
  const { prototype } = window.ImageBitmapRenderingContext;
  const { transferFromImageBitmap } = prototype;
  prototype.transferFromImageBitmap = function (bitmap) {
    transferFromImageBitmap.call(this, bitmap);
    notes.firstShown ??= bitmap && notes.seconds;
  };
}

async function listenTo(context, wav, holdAt = Infinity) {
  const browser = await launch({ flags: fakeDevices(wav) });
  context.after(() => browser.close());
  const page = await browser.open("#listen", { prepare: `(${prepare})(${holdAt})` });
  await press(page, "Start listening");
  return page;
}

const letSoundRun = (page, until) =>
  page.evaluate((until) => (document.notes.holdAt = until), until);

/** Whether the waterfall's newest rows are bright within the signal's band, and dark above it. */
function showsBand() {
  const canvas = document.querySelector("#listen-view canvas");
  const [inside, outside] = [0.4, 0.95].map((x) =>
    canvas
      .getContext("2d")
      .getImageData(x * canvas.width, 0, 10, 10)
      .data.reduce((sum, value, i) => sum + ((i % 4 === 1) * value) / 100, 0),
  );
  return inside > 150 && outside < 80;
}

const reading = (page, name) => page.locator(`.readings .${name}`).textContent();

test("the page's own sound at 15 dB shows early, sharpens, and ends as the utility's", async (context) => {
  const sender = await launch();
  const sending = await sender.open("#send");
  await choose(sending, "photo.png");
  jscc("channel --channel voice:15", await save(sending, "Save the sound"), "noisy.wav");
  await sender.close();
  run(["sox", "noisy.wav", "heard.wav", "pad", LEAD]);
  jscc("decode heard.wav native.png");

  const afterShare = (share) => LEAD + 36 * share;
  const page = await listenTo(context, "heard.wav", afterShare(0.39));
  const card = page.getByRole("article");
  const quality = async () => psnr("photo.png", await save(card, "Save PNG"));
  await page.waitForFunction(showsBand);
  await page.locator(".readings .loudness", { hasText: "Good" }).waitFor();
  await says(page, /^Receiving picture/);
  await page.waitForFunction(() => document.notes.firstShown);
  const early = await quality();
  const settings = await page.evaluate(() => document.notes.track.getSettings());
  assert.ok(
    ![settings.echoCancellation, settings.noiseSuppression, settings.autoGainControl].some(Boolean),
  );
  assert.equal(await page.evaluate(() => document.notes.locks), 1);

  await letSoundRun(page, afterShare(0.9));
  await card.getByText(/^[6-8]\d%, with/).waitFor();
  const middle = await quality();
  assert.ok(await card.getByText("Arriving").isVisible());

  await letSoundRun(page, Infinity);
  await hasHeard(page, afterShare(1));
  await says(page, /^Listening for the next picture/);
  assert.ok(Math.abs(parseFloat(await reading(page, "snr")) - 15) < 1.5);
  assert.equal(await reading(page, "tuning"), "exact");
  await press(page, "Stop listening");
  await says(page, /^Not listening. 1 picture heard/);
  const { firstShown, locks, state } = await page.evaluate(() => ({
    ...document.notes,
    state: document.notes.track.readyState,
    track: null,
  }));
  assert.deepEqual([locks, state], [0, "ended"]);

  const share = (firstShown - LEAD) / 36;
  const [last, native] = [await quality(), psnr("photo.png", "native.png")];
  context.diagnostic(
    `first after ${(100 * share).toFixed(0)}% of the sound; ${early}, ${middle} and ${last} dB, and the utility ${native} dB`,
  );
  assert.ok(Math.abs(last - native) < 0.3);
  assert.ok(early < middle && middle < last && early + 3 < last);
  assert.deepEqual(page.complaints, []);
});

test("the utility's pictures come one after another, behind another view, and are kept", async (context) => {
  run(["convert", "photo.png", "-flop", "PNG24:mirror.png"]);
  jscc("transmit --seconds 10 --id 1 --sender FIRST photo.png first.wav");
  jscc("transmit --seconds 10 --id 2 --sender SECOND mirror.png second.wav");
  run(["sox", "first.wav", "second.wav", "both.wav", "pad", LEAD]);
  jscc("channel --channel voice:10 both.wav heard.wav");
  const page = await listenTo(context, "heard.wav");
  const cards = page.getByRole("article");
  await goTo(page, "Pictures");
  await cards.filter({ hasText: "SECOND" }).filter({ hasText: "all of it" }).waitFor();

  await reload(page);
  await cards.nth(1).waitFor();
  assert.deepEqual(await fact(cards.first(), "Sender"), "SECOND");
  assert.deepEqual(await cards.locator(".badge").allTextContents(), ["Complete", "Complete"]);
  const info = JSON.parse(jscc("info --json", await save(cards.last(), "Save .jscc")).stdout);
  assert.equal(info.captures.length, 1, "each draft takes the place of the one before");
  assert.ok(Math.abs(Date.now() - Date.parse(info.captures[0].time)) < 120_000);
  assert.match(await cards.last().locator(".when").textContent(), /^Received /);
  assert.deepEqual(page.complaints, []);
});

test("a scrap is kept while it listens, and goes when more of its picture comes", async (context) => {
  // So far below its plan, anything from 4 to 8 seconds gives the beacon but not the header.
  jscc("transmit --seconds 10 --channel voice:12 photo.png sent.wav");
  jscc("channel --channel voice:-4 sent.wav weak.wav");
  run(["sox", "weak.wav", "start.wav", "trim", 0, 6, "pad", LEAD]);
  run(["sox", "sent.wav", "rest.wav", "trim", 6]);
  const page = await listenTo(context, "start.wav");
  const scrap = page.locator(".scraps li", { hasText: "From microphone" });
  await goTo(page, "Pictures");
  await scrap.waitFor();
  await reload(page);
  await scrap.waitFor();

  await goTo(page, "Open");
  await choose(page, "rest.wav");
  await goTo(page, "Pictures");
  await page.getByRole("article").waitFor();
  await scrap.waitFor({ state: "detached" });
  assert.deepEqual(page.complaints, []);
});

for (const [warning, gain, advice] of [
  ["Too quiet", -65, "Turn the radio up"],
  ["Too loud", 12, "Turn the radio or the input down"],
]) {
  test(`it warns of sound that is ${warning.toLowerCase()}`, async (context) => {
    run(`sox -n -r 48000 -b 16 level.wav synth 60 whitenoise gain ${gain}`.split(" "));
    const page = await listenTo(context, "level.wav");
    await page.getByText(warning).waitFor();
    await page.getByText(advice).waitFor();
  });
}

test("another input can be chosen while it listens, and is remembered", async (context) => {
  const page = await listenTo(context);
  const input = page.getByRole("combobox", { name: "Input" });
  const isOpen = () =>
    page.waitForFunction(() => document.notes.track?.label === "Fake Audio Input 2");
  await says(page, /^Listening for/);
  await input.selectOption({ label: "Fake Audio Input 2" });
  await isOpen();
  await says(page, /^Listening for/);
  await page.evaluate(() => document.notes.track.dispatchEvent(new Event("ended")));
  await says(page, /^Not listening/);
  assert.match(await page.getByRole("alert").textContent(), /The input has gone. Plug it in/);
  await reload(page);
  assert.equal(await input.locator(":checked").textContent(), "Fake Audio Input 2");
});

for (const [trouble, options, advice] of [
  [
    "refused",
    { flags: [fakeDevices()[0], "--use-fake-ui-for-media-stream=deny"] },
    /Allow it in the site’s settings/,
  ],
  [
    "missing",
    { name: "firefox", env: { PULSE_SERVER: `unix:${scratch}/no-server` } },
    /No microphone was found. Plug one in/,
  ],
]) {
  test(`a ${trouble} microphone gets a message that says what to do`, async (context) => {
    const browser = await launch(options);
    context.after(() => browser.close());
    const page = await browser.open("#listen");
    await press(page, "Start listening");
    await page.getByRole("alert").getByText(advice).waitFor();
    await page.getByRole("button", { name: "Start listening" }).waitFor();
  });
}

test("Firefox hears a picture through a sound server", async (context) => {
  const server = await startSoundServer();
  const browser = await launch({ name: "firefox", env: server.env });
  context.after(() => browser.close().finally(server.stop));
  run(["pactl", "set-default-source", "microphone"], { env: server.env });
  jscc("transmit --seconds 10 photo.png sent.wav");
  jscc("channel --channel voice:10 sent.wav heard.wav");
  const page = await browser.open("#listen");
  await press(page, "Start listening");
  await page.locator(".readings time", { hasText: /0:0[1-9]/ }).waitFor();
  await once(
    spawn("paplay", ["--device=radio", "heard.wav"], {
      cwd: scratch,
      env: { ...process.env, ...server.env },
    }),
    "exit",
  );
  await page.getByRole("article").getByText("Complete", { exact: true }).waitFor();
  await press(page, "Stop listening");
  await says(page, /^Not listening. 1 picture heard/);
  assert.deepEqual(page.complaints, []);
});
