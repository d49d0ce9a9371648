// What a listener does with captures.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import path from "node:path";
import { after, afterEach, beforeEach, test } from "node:test";
import {
  choose,
  CONFORMANCE,
  fact,
  isSamePng,
  launch,
  run,
  save,
  saved,
  scratch,
  settle,
} from "./harness.js";

const jscc = (line, ...more) => run(["jscc", ...line.split(" "), ...more]);
const read = (name) => readFileSync(path.resolve(scratch, name));
const write = (name, content) => writeFileSync(path.join(scratch, name), content);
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

const browser = await launch();
let page, card;
beforeEach(async () => {
  page = await browser.open();
  card = page.getByRole("article");
});
afterEach(async () => {
  const { complaints } = page;
  await page.close();
  assert.deepEqual(complaints, []);
});
after(() => browser.close());

const state = () => card.locator(".badge").textContent();
const remarks = () => page.locator(".remarks .verdict").allTextContents();

/** The PNG of what the utility receives when it is given the captures in turn. */
function received(folder, ...captures) {
  captures.forEach((capture) => jscc(`receive -o ${folder}`, capture));
  jscc("decode", path.join(folder, readdirSync(path.join(scratch, folder))[0]), `${folder}.png`);
  return `${folder}.png`;
}

test("a second station, added later, completes the picture", async () => {
  assert.equal(await choose(page, "north.bits"), "1 file gave 1 picture, 0 complete.");
  assert.equal(await state(), "Degraded");
  assert.match(await fact(card, "Channel"), /^(9|10|11)(\.\d)?% of the bits wrong$/);
  assert.ok(isSamePng(received("alone", "north.bits"), await save(card, "Save PNG")));

  await choose(page, "north.bits");
  assert.equal(await state(), "Degraded");
  await choose(page, "south.bits");
  assert.equal(await state(), "Complete");
  assert.ok(isSamePng(received("both", "north.bits", "south.bits"), await save(card, "Save PNG")));

  const merged = await save(card, "Save .jscc");
  assert.deepEqual(read(merged), read(path.join("both", merged)));
});

test("a saved .jscc file merges with a capture, whatever its name", async () => {
  await choose(page, "north.bits");
  write("from a friend", read(await save(card, "Save .jscc")));
  await card.getByRole("button", { name: "Remove" }).click();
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
  const lines = jscc("transmit --format hex --packet-size 64 photo.jscc -")
    .stdout.trim()
    .split("\n");
  write("late.hex", lines.slice(-3).join("\n"));
  write("early.hex", lines.slice(0, 40).join("\n"));
  await choose(page, "late.hex");
  assert.match((await remarks())[0], /it is kept, and counts with later captures$/);
  assert.equal(await card.count(), 0);
  await choose(page, "early.hex");
  assert.match(await fact(card, "Heard"), /43 packets of 64 bytes/);

  await page.reload();
  run(["jscc", "receive", "-o", "scraps", "late.hex"], { status: 1 });
  await choose(
    page,
    path.join("scraps", readdirSync(path.join(scratch, "scraps"))[0]),
    "early.hex",
  );
  assert.match(await fact(card, "Heard"), /43 packets of 64 bytes/);
});

test("text from the air stays text, and the comment goes into the PNG", async () => {
  await choose(page, "sent.bits");
  assert.equal(await fact(card, "Sender"), MARKUP);
  assert.equal(await card.locator("img").count(), 1);
  jscc("encode --rate 1", await save(card, "Save PNG"), "again.jscc");
  await card.getByRole("button", { name: "Remove" }).click();
  await choose(page, "again.jscc");
  assert.equal(await fact(card, "Comment"), "Grüße");
});

test("what a PNG cannot hold is named", async () => {
  await choose(page, path.join(CONFORMANCE, "unusual/cmyk.jscc"));
  assert.match(await card.locator(".left-out").textContent(), /^The PNG leaves out CMYK\./);
});

test("bad files get the utility's words, and cost the good one nothing", async () => {
  write("audio.wav", Buffer.concat([Buffer.from("RIFF0000WAVE"), Buffer.alloc(1000, 1)]));
  write("noise.bin", randomBytes(5000));
  write("notes.txt", "Nothing was heard today.\n".repeat(20));
  const bad = ["audio.wav", "noise.bin", "notes.txt", "photo.png"];
  const causes = bad.map((name) =>
    run(["jscc", "receive", "-o", "none", name], { status: 1 }).stderr.split(`${name}: `)[1].trim(),
  );
  await choose(page, ...bad, "sent.bits");
  assert.deepEqual(await remarks(), causes);
  assert.equal(await state(), "Complete");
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
  await page.locator("#open-view input").setInputFiles(path.join(scratch, "huge.bin"));
  await page.waitForFunction(() => document.querySelector("#open-view progress").value > 0);
  await settle(page, () => page.getByRole("button", { name: "Stop" }).click());
  assert.deepEqual(await remarks(), ["not finished: it was stopped"]);
  await choose(page, "south.bits");
  assert.equal(await state(), "Complete");
});

test("the keyboard alone opens a capture and saves its picture", async () => {
  const tabTo = async (name) => {
    for (
      let presses = 0;
      (await page.evaluate(() => document.activeElement.textContent)) !== name;
      presses++
    ) {
      assert.ok(presses < 8, `Tab does not reach ${name}`);
      await page.keyboard.press("Tab");
    }
  };
  const asked = page.waitForEvent("filechooser");
  await tabTo("Choose files");
  await page.keyboard.press("Enter");
  await settle(page, async () => (await asked).setFiles(path.join(scratch, "sent.bits")));
  await tabTo("Save PNG");
  assert.ok(
    isSamePng(received("keys", "sent.bits"), await saved(page, () => page.keyboard.press("Space"))),
  );
  await tabTo("Remove");
  await page.keyboard.press("Enter");
  assert.equal(await card.count(), 0);
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Choose files");
});
