// What a listener does with captures.

import assert from "node:assert/strict";
import { readdirSync, truncateSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import {
  choose,
  CONFORMANCE,
  fact,
  give,
  isSamePng,
  jscc,
  launch,
  makePhoto,
  pageForEachTest,
  press,
  psnr,
  read,
  remove,
  run,
  save,
  scratch,
  settle,
  verdicts,
  write,
} from "./harness.js";

const MARKUP = "<img src=x onerror=alert(1)>";

jscc("decode", path.join(CONFORMANCE, "clean/large.jscc"), "photo.png");
jscc(
  "encode --rate 1 photo.png photo.jscc --sender",
  MARKUP,
  "--comment",
  "Grüße",
  "--air-metadata",
);
jscc("transmit --id 9 photo.jscc sent.bits");
jscc("channel --raw --channel bsc:0.1 --seed 1 sent.bits north.bits");
jscc("channel --raw --channel bsc:0.1 --seed 2 sent.bits south.bits");

let page, card;
pageForEachTest(await launch(), "#open", (opened) => {
  page = opened;
  card = page.getByRole("article");
});

const state = () => card.locator(".badge").textContent();

/** The PNG of what the utility receives when it is given the captures in turn. */
function received(folder, ...captures) {
  captures.forEach((capture) => jscc(`receive -o ${folder}`, capture));
  jscc("decode", path.join(folder, readdirSync(path.join(scratch, folder))[0]), `${folder}.png`);
  return `${folder}.png`;
}

test("a second station, added later, completes the picture", async () => {
  assert.equal(await choose(page, "north.bits"), "1 file gave 1 picture, 0 complete.");
  assert.equal(await state(), "Not complete");
  assert.match(await fact(card, "Signal"), /^(9|10|11)(\.\d)?% of the bits wrong$/);
  assert.ok(isSamePng(received("alone", "north.bits"), await save(card, "Save PNG")));

  await choose(page, "north.bits");
  assert.equal(await state(), "Not complete");
  await choose(page, "south.bits");
  assert.equal(await state(), "Complete");
  assert.ok(isSamePng(received("both", "north.bits", "south.bits"), await save(card, "Save PNG")));

  const merged = await save(card, "Save .jscc");
  assert.deepEqual(read(merged), read(path.join("both", merged)));
});

test("a saved .jscc file merges with a capture, whatever its name", async () => {
  await choose(page, "north.bits");
  write("from a friend", read(await save(card, "Save .jscc")));
  await remove(card);
  assert.equal(
    await choose(page, "south.bits", "from a friend"),
    "2 files gave 1 picture, 1 complete.",
  );
});

test("one capture gives each of its pictures", async () => {
  write(
    "pass.bits",
    Buffer.concat([read("sent.bits"), read(path.join(CONFORMANCE, "air/progressive.bits"))]),
  );
  assert.equal(await choose(page, "pass.bits"), "1 file gave 2 pictures, 2 complete.");
  assert.deepEqual((await card.getByRole("heading").allTextContents()).sort(), [
    "Picture 7",
    "Picture 9",
  ]);
});

test("packets without their header count once it comes", async () => {
  const lines = jscc("transmit --format hex --id 9 --packet-size 64 photo.jscc -")
    .stdout.trim()
    .split("\n");
  write("late.hex", lines.slice(-3).join("\n"));
  const half = lines.length >> 1;
  write("early.hex", lines.slice(0, half).join("\n"));
  await choose(page, "late.hex");
  assert.match((await verdicts(page))[0], /only a scrap.*It is kept/);
  assert.equal(await card.count(), 0);
  await choose(page, "early.hex");
  assert.match(await fact(card, "Heard"), new RegExp(`${half + 3} packets of 64 bytes`));
  assert.deepEqual(await verdicts(page), ["It gave picture 9.", "It has now gone into a picture."]);

  await remove(card);
  run(["jscc", "receive", "-o", "scraps", "late.hex"], { status: 1 });
  await choose(
    page,
    path.join("scraps", readdirSync(path.join(scratch, "scraps"))[0]),
    "early.hex",
  );
  assert.match(await fact(card, "Heard"), new RegExp(`${half + 3} packets of 64 bytes`));
});

test("it says how much more is needed, as the utility reckons it", async () => {
  makePhoto();
  const advice = async (name) => {
    await choose(page, name);
    const text = await card.locator(".advice").textContent();
    await remove(card);
    return [
      text.split(".")[0],
      JSON.parse(jscc("receive --json -o", `${name}.folder`, name).stdout),
    ];
  };
  const firstPart = (name, share) => write(name, read(name).subarray(0, share * read(name).length));

  jscc("encode --rate 1 --packet-size 255 --channel erasure:0.1 photo.png packets.jscc");
  jscc("transmit --format hex --packets 0..19 packets.jscc some.hex");
  const [inPackets, { packets_needed }] = await advice("some.hex");
  assert.equal(inPackets, `It needs about ${packets_needed} more packets`);

  jscc("transmit photo.jscc some.bits");
  firstPart("some.bits", 0.4);
  const [asShare, { share_needed }] = await advice("some.bits");
  assert.equal(
    asShare,
    `It needs about ${Math.ceil(100 * share_needed)}% more of the transmission`,
  );

  jscc("transmit --seconds 20 --sample-rate 8000 photo.png voice.wav");
  jscc("channel --channel voice:-2 voice.wav weak.wav");
  const [inSeconds, { seconds_needed }] = await advice("weak.wav");
  assert.equal(inSeconds, `It needs about ${seconds_needed} more seconds of sound`);
});

test("it shows who sent a picture, and when and where it was taken", async () => {
  jscc(
    "encode --rate 1 --sender N0CALL --taken 2024-05-06T07:08:09Z --position -33.85,151.2,18250 photo.png placed.jscc",
  );
  jscc("transmit placed.jscc placed.bits");
  await choose(page, "placed.bits");
  assert.equal(await fact(card, "Sender"), "N0CALL");
  assert.equal(await fact(card, "Taken"), "2024-05-06 07:08:09 UTC");
  assert.equal(await fact(card, "Position"), "33.85000° S, 151.20000° E at 18,250 m");
  assert.match(await card.getByRole("link").getAttribute("href"), /mlat=-33.85000&mlon=151.20000$/);
});

test("recordings open as phones and recorders save them", async () => {
  makePhoto();
  jscc("transmit --seconds 10 photo.png sent.wav");
  jscc("channel --channel voice:10 sent.wav heard.wav");
  jscc("decode heard.wav native.png");
  const recordings = {
    "memo.m4a": "-ar 44100 -b:a 96k",
    "memo without an ending": "-f mp3 -b:a 128k",
    "memo.webm": "-b:a 128k",
    // One channel is the other upside down, so a plain mix would be silent.
    "stereo.flac": "-af pan=stereo|c0=c0|c1=-1*c0",
  };
  for (const [name, options] of Object.entries(recordings)) {
    run(["ffmpeg", "-i", "heard.wav", ...options.split(" "), name]);
    assert.equal(await choose(page, name), "1 file gave 1 picture, 1 complete.", name);
    const loss = psnr("photo.png", "native.png") - psnr("photo.png", await save(card, "Save PNG"));
    assert.ok(loss < 0.5, `${name} loses ${loss} dB`);
    await remove(card);
  }
  write("cut.m4a", read("memo.m4a").subarray(0, 5000));
  await choose(page, "cut.m4a");
  assert.match((await verdicts(page))[0], /cannot play this recording. Save it as WAV/);
});

test("text from the air stays text, and the comment goes into the PNG", async () => {
  await choose(page, "sent.bits");
  assert.equal(await fact(card, "Sender"), MARKUP);
  assert.equal(await card.locator("img").count(), 1);
  jscc("encode --rate 1", await save(card, "Save PNG"), "again.jscc");
  await remove(card);
  await choose(page, "again.jscc");
  assert.equal(await fact(card, "Comment"), "Grüße");
});

test("what a PNG cannot hold is named", async () => {
  await choose(page, path.join(CONFORMANCE, "unusual/cmyk.jscc"));
  assert.match(await card.locator(".left-out").textContent(), /^The PNG leaves out CMYK\./);
});

test("a capture may be dropped, and packets pasted", async () => {
  const give = (bytes, text) =>
    page.evaluate(
      ([bytes, text]) => {
        const data = new DataTransfer();
        if (text) {
          data.setData("text/plain", text);
          document.body.dispatchEvent(
            new ClipboardEvent("paste", { clipboardData: data, bubbles: true }),
          );
        } else {
          data.items.add(new File([new Uint8Array(bytes)], "dropped"));
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer: data, bubbles: true }));
        }
      },
      [bytes, text],
    );
  await settle(page, () => give([...read("sent.bits")], ""));
  await settle(page, () => give([], read(path.join(CONFORMANCE, "air/packets.hex")).toString()));
  assert.deepEqual(await card.locator(".badge").allTextContents(), ["Complete", "Complete"]);
});

test("a picture is found across the pieces of a long capture", async () => {
  write(
    "long.bits",
    Buffer.concat([Buffer.alloc(2 ** 20 - 1000), read("sent.bits"), Buffer.alloc(1000)]),
  );
  assert.equal(await choose(page, "long.bits"), "1 file gave 1 picture, 1 complete.");
});

test("a file of 5 GB shows progress and can be stopped, and nothing is lost", async () => {
  await choose(page, "north.bits");
  write("huge.bin", "");
  truncateSync(path.join(scratch, "huge.bin"), 5e9);
  await give(page, "huge.bin");
  await page.waitForFunction(() => document.querySelector("#open-view progress").value > 0);
  await settle(page, () => press(page, "Stop"));
  assert.deepEqual(await verdicts(page), ["Stopped before it was read."]);
  await choose(page, "south.bits");
  assert.equal(await state(), "Complete");
});
