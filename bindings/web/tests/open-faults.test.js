// What a new user of the view Open runs into: repeats, cut and wrong files, and stopping.

import assert from "node:assert/strict";
import { truncateSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import {
  choose,
  fact,
  give,
  isInView,
  jscc,
  launch,
  makePhoto,
  pageForEachTest,
  PHONE,
  press,
  read,
  reload,
  remove,
  run,
  save,
  scratch,
  settle,
  verdicts,
  write,
} from "./harness.js";

makePhoto();
jscc("encode --rate 1 photo.png photo.jscc");
jscc("transmit --id 9 photo.jscc sent.bits");
jscc("encode --rate 1 --packet-size 255 --channel erasure:0.1 photo.png packets.jscc");
const PACKETS = jscc("transmit --id 7 --format hex packets.jscc -").stdout.trim().split("\n");
const packets = (first, end) => PACKETS.slice(first, end).join("\n");

let page, card;
pageForEachTest(
  await launch(),
  "#open",
  (opened) => {
    page = opened;
    card = page.getByRole("article");
  },
  PHONE,
);

async function paste(text) {
  await page.getByRole("button", { name: "Paste a log" }).tap();
  await page.getByRole("textbox").fill(text);
  await settle(page, () => page.getByRole("button", { name: "Read it" }).tap());
}

const packetsHeard = async () => Number(/(\d+) packets/.exec(await fact(card, "Heard"))[1]);

test("a log can be pasted by touch", async () => {
  await paste(packets(0));
  assert.equal(await card.locator(".badge").textContent(), "Complete");
});

test("a saved .jscc file shows the same facts, and later packets add to them", async () => {
  const facts = () => card.locator("h2, .facts, .advice, .layer-count").allTextContents();
  await paste(packets(0, 20));
  const before = await facts();
  assert.equal(before[0], "Picture 7");
  assert.equal(await packetsHeard(), 20);
  const name = await save(card, "Save .jscc");
  await remove(card);
  await reload(page);
  await choose(page, name);
  assert.deepEqual(await facts(), before);
  await paste(packets(20, 25));
  assert.equal(await packetsHeard(), 25);
});

test("pastes give one total, and a repeat is said to add nothing", async () => {
  const NOTHING = ["It added nothing: all of it had been heard already."];
  await paste(packets(0, 20));
  await paste(packets(0, 20));
  assert.deepEqual(await verdicts(page), NOTHING);
  for (const number of [20, 21, 22]) {
    await paste(packets(number, number + 1));
    assert.deepEqual(await verdicts(page), ["It added to picture 7."]);
  }
  await paste(packets(18, 22));
  assert.deepEqual(await verdicts(page), NOTHING);
  assert.match(
    await fact(card, "Heard"),
    /^\d+%, with \d+% missing\nabout 23 packets of 255 bytes$/,
  );
});

test("half of a stream with 4% errors is half missing and 4% wrong", async () => {
  jscc("channel --raw --channel bsc:0.04 sent.bits noisy.bits");
  write("half.bits", read("noisy.bits").subarray(0, read("noisy.bits").length / 2));
  await choose(page, "half.bits");
  const wrong = /^([\d.]+)% of the bits wrong$/.exec(await fact(card, "Signal"))[1];
  const missing = /with (\d+)% missing$/.exec(await fact(card, "Heard"))[1];
  assert.ok(Math.abs(wrong - 4) < 0.7 && Math.abs(missing - 50) < 4, `${wrong} ${missing}`);
});

test("Stop keeps finished work and earlier errors, and lists the rest", async () => {
  write("empty.bin", "");
  write("huge.bin", "");
  truncateSync(path.join(scratch, "huge.bin"), 5e9);
  write("waiting.hex", packets(0));
  await choose(page, "empty.bin");
  await give(page, "sent.bits", "huge.bin");
  await page.locator(".activity", { hasText: "Reading huge.bin" }).waitFor();
  await give(page, "waiting.hex");
  assert.equal(
    await settle(page, () => press(page, "Stop")),
    "Stopped, with 2 files left. 1 file gave 1 picture, 1 complete.",
  );
  const levels = await page
    .locator(".file-list li")
    .evaluateAll((lines) =>
      lines.map((line) => `${line.querySelector("strong").textContent} ${line.dataset.level}`),
    );
  assert.deepEqual(levels, [
    "waiting.hex stopped",
    "sent.bits good",
    "huge.bin stopped",
    "empty.bin bad",
  ]);
  assert.equal(await card.count(), 1);

  await press(page, "Dismiss huge.bin");
  await settle(page, () => press(page, "Go on"));
  assert.equal(await card.count(), 2);
});

test("a file that gives no picture gets a next step in view, and the help stays", async () => {
  write("empty.bin", "");
  write("zeros.bin", Buffer.alloc(5000));
  jscc("channel --raw --channel bsc:0.49 zeros.bin noise.bin");
  write("notes.txt", "Nothing was heard today.\n".repeat(20));
  write("cut.jscc", read("photo.jscc").subarray(0, 100));
  jscc("encode --rate 1 --sender OTHER photo.png other.jscc");
  jscc("transmit --format hex --packet-size 64 --packets 140..142 other.jscc late.hex");
  run(["jscc", "receive", "-o", "scraps", "late.hex"], { status: 1 });
  run(["sh", "-c", "mv scraps/*.scrap lone.scrap"]);
  run(["sox", "-n", "silence.wav", "trim", "0", "2"]);
  const expected = {
    "empty.bin": [/^It is empty/, "Choose another file"],
    "noise.bin": [/^It holds no jscc picture/, "Open the example"],
    "notes.txt": [/^It holds no jscc picture/, "Open the example"],
    "silence.wav": [/^The sound is silent; check the input/, "Choose another file"],
    "cut.jscc": [/cut short.*Another copy/, "Choose another file"],
    "lone.scrap": [/only a scrap.*add more/, "Choose another file"],
    "photo.png": [/^This is an ordinary picture/, "Send this picture"],
  };
  await choose(page, "sent.bits");
  for (const [name, [words, step]] of Object.entries(expected)) {
    await page.locator("footer").scrollIntoViewIfNeeded();
    await choose(page, name);
    const line = page.locator(".file-list li").first();
    assert.match(await line.locator(".verdict").textContent(), words);
    assert.doesNotMatch(await line.textContent(), /'jscc |--|ffmpeg/);
    assert.ok(await isInView(line.getByRole("button", { name: step })), name);
  }
  assert.ok(await page.getByRole("button", { name: "Try an example" }).isVisible());
  assert.ok(await page.getByRole("heading", { name: "Any kind of file" }).isVisible());

  await press(page, "Send this picture");
  await page.locator("#send-view .activity", { hasText: "Ready: 320 × 240" }).waitFor();
});

test("a .jscc file that is cut in its middle shows what is left, and says what to do", async () => {
  write("half.jscc", read("photo.jscc").subarray(0, 0.7 * read("photo.jscc").length));
  assert.equal(await choose(page, "half.jscc"), "1 file gave 1 picture, 0 complete.");
  assert.match((await verdicts(page))[0], /what is left of it is shown. Another copy/);
});
