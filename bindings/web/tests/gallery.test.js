// The script of `jscc receive --gallery`, which is no part of the page but needs the same browser.

import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { jscc, launch, makePhoto, PHONE, scratch } from "./harness.js";

test("a card that is being looked at stays where it is as it improves", async (context) => {
  makePhoto();
  const receive = (number, packets) => {
    jscc(`encode --rate 1 --packet-size 255 --sender S${number} photo.png sent.jscc`);
    jscc(`transmit --format hex --packets ${packets} sent.jscc heard.hex`);
    jscc(`receive --gallery --time 2024-05-06T07:0${number}:00Z -o pictures heard.hex`);
  };
  [1, 2, 3, 4, 5].forEach((number) => receive(number, "0..15"));
  const browser = await launch();
  context.after(() => browser.close());
  const page = await browser.open("", PHONE);
  await page.goto(pathToFileURL(path.join(scratch, "pictures/index.html")).href);
  const card = page.getByRole("article").filter({ hasText: "S3" });
  const top = async () => (await card.boundingBox()).y;
  await card.evaluate((element) => element.scrollIntoView());
  const before = { top: await top(), image: await card.locator("img").getAttribute("src") };

  receive(3, "16..45");
  await card.and(page.locator(".complete")).waitFor();
  assert.notEqual(await card.locator("img").getAttribute("src"), before.image);
  assert.ok(Math.abs((await top()) - before.top) < 1, `${await top()}`);

  // Nor does it move when it changes together with a new card above it.
  await page.evaluate(
    () => ((document.hold = window.runScript), (window.runScript = async () => {})),
  );
  receive(6, "0..45");
  receive(3, "46..50");
  await page.evaluate(() => (window.runScript = document.hold));
  await page.getByRole("article").nth(5).waitFor();
  assert.ok(Math.abs((await top()) - before.top) < 1, `${await top()}`);
  assert.deepEqual(page.complaints, []);
});
