// Pictures and scraps stay on the device, in Chromium and in Firefox.

import assert from "node:assert/strict";
import path from "node:path";
import { after, describe, test } from "node:test";
import {
  choose,
  CONFORMANCE,
  fact,
  goTo,
  isSamePng,
  jscc,
  launch,
  makePhoto,
  press,
  psnr,
  read,
  reload,
  remove,
  run,
  save,
  write,
} from "./harness.js";

makePhoto();
jscc("transmit --seconds 10 --sender N0CALL --id 5 photo.png sent.wav");
jscc("channel --channel voice:10 sent.wav heard.wav");
jscc("decode heard.wav native.png");
run(["ffmpeg", "-i", "heard.wav", "-b:a", "96k", "memo.m4a"]);
jscc("encode --rate 1 photo.png photo.jscc");
const PACKETS = jscc("transmit --id 9 --format hex --packet-size 64 photo.jscc -")
  .stdout.trim()
  .split("\n");
write("late.hex", PACKETS.slice(-3).join("\n"));
const EARLY = 100;
write("early.hex", PACKETS.slice(0, EARLY).join("\n"));
const OTHERS = ["clean/grey.jscc", "clean/colour.jscc"].map((name) => path.join(CONFORMANCE, name));

/** The modem's sines are the system's, so what was heard may differ in the last bit. The rest is exact. */
async function expectRecordedPicture(card) {
  const png = await save(card, "Save PNG");
  jscc("decode", await save(card, "Save .jscc"), "again.png");
  assert.ok(isSamePng("again.png", png));
  assert.ok(Math.abs(psnr("photo.png", png) - psnr("photo.png", "native.png")) < 0.01);
}

/** Waits until the page shows so many cards. */
function expectCards(page, count) {
  return page.waitForFunction(
    (count) => document.querySelectorAll("#pictures-view article").length === count,
    count,
  );
}

for (const name of ["chromium", "firefox"]) {
  const browser = await launch({ name });
  after(() => browser.close());

  describe(name, () => {
    test("a recording's picture and a scrap outlast a reload", async () => {
      const page = await browser.open();
      const card = page.getByRole("article");
      await choose(page, "heard.wav", "late.hex");
      const when = await card.locator(".when").textContent();
      assert.match(when, new RegExp(`${new Date().getFullYear()}.* \\d\\d:\\d\\d$`));
      await reload(page);
      await goTo(page, "Pictures");
      assert.equal(await card.locator(".when").textContent(), when);
      assert.equal(await fact(card, "Sender"), "N0CALL");
      await expectRecordedPicture(card);
      run(["jscc", "receive", "-o", name, "late.hex"], { status: 1 });
      run(["sh", "-c", `mv ${name}/*.scrap native.scrap`]);
      assert.deepEqual(read(await save(page.locator(".scraps"), "Save")), read("native.scrap"));

      await goTo(page, "Open");
      await choose(page, "early.hex");
      assert.match(await fact(card, "Heard"), new RegExp(`${EARLY + 3} packets`));
      await goTo(page, "Pictures");
      await expectCards(page, 2);
      assert.equal(await page.locator(".scraps li").count(), 0);
      assert.deepEqual(page.complaints, []);
      await page.close();
    });

    test("a voice memo opens", async () => {
      const page = await browser.open();
      assert.equal(await choose(page, "memo.m4a"), "1 file gave 1 picture, 1 complete.");
      await page.close();
    });

    test("removing and clearing can be undone, and otherwise last", async () => {
      const page = await browser.open();
      await choose(page, "heard.wav", "late.hex", ...OTHERS);
      await reload(page);
      await goTo(page, "Pictures");
      await expectCards(page, 3);
      const order = () =>
        page.getByRole("article").evaluateAll((cards) => cards.map((card) => card.ariaLabel));
      const before = await order();
      await remove(page.getByRole("article").nth(1));
      await press(page, "Clear all");
      await page.getByText("Removed 3 pictures and 1 scrap.").waitFor();
      await page.getByRole("heading", { name: "Nothing has come yet" }).waitFor();
      await press(page, "Undo");
      await page.locator(".scraps li").waitFor();
      assert.deepEqual(await order(), before);
      await reload(page);
      await expectCards(page, 3);
      await expectRecordedPicture(page.getByRole("article").last());

      await press(page, "Clear all");
      await page.getByRole("button", { name: "Undo" }).waitFor();
      await reload(page);
      await page.getByRole("heading", { name: "Nothing has come yet" }).waitFor();
      assert.deepEqual(page.complaints, []);
      await page.close();
    });

    test("the page starts and decodes with its server gone", async (context) => {
      const own = await launch({ name });
      context.after(() => own.close());
      const page = await own.open();
      await page.waitForFunction(() => navigator.serviceWorker.controller !== null);
      own.disconnect();
      await reload(page);
      assert.equal(await choose(page, "heard.wav"), "1 file gave 1 picture, 1 complete.");
      assert.deepEqual(page.complaints, []);
    });
  });
}

describe("chromium alone", async () => {
  const browser = await launch();
  after(() => browser.close());

  test("a double click on Remove takes one card", async () => {
    const page = await browser.open();
    await choose(page, OTHERS[0], path.join(CONFORMANCE, "clean/paper-grey.jscc"));
    const { x, y } = await page.getByRole("button", { name: "Remove" }).first().boundingBox();
    await page.mouse.move(x + 10, y + 10);
    await page.mouse.down();
    await page.mouse.up();
    await page.getByText("Removed 1 picture.").waitFor();
    const under = await page.evaluate(
      ([x, y]) => document.elementFromPoint(x, y).textContent,
      [x + 10, y + 10],
    );
    assert.equal(under, "Remove");
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });
    await reload(page);
    await goTo(page, "Pictures");
    await page.getByText("1 picture, on this device alone.").waitFor();
    await page.close();
  });

  test("undoing keeps what has been heard since", async () => {
    const page = await browser.open();
    const card = page.getByRole("article");
    write("middle.hex", PACKETS.slice(10, EARLY + 10).join("\n"));
    await choose(page, "early.hex");
    await remove(card);
    await choose(page, "middle.hex");
    await press(page, "Undo");
    await card.getByText(`${EARLY + 10} packets`).waitFor();
    await page.close();
  });

  test("a browser that stores nothing says so, and still shows and merges pictures", async () => {
    const prepare = () => {
      IDBObjectStore.prototype.put = () => {
        throw new DOMException("The disk is full.", "QuotaExceededError");
      };
    };
    const page = await browser.open("#open", { prepare });
    await choose(page, "late.hex", "early.hex");
    assert.match(await page.getByRole("alert").textContent(), /will not store everything/);
    await goTo(page, "Pictures");
    assert.match(
      await fact(page.getByRole("article"), "Heard"),
      new RegExp(`${EARLY + 3} packets`),
    );
    await page.close();
  });
});
