// Every view works on a phone of 390 pixels by touch, and with the keyboard alone.

import assert from "node:assert/strict";
import path from "node:path";
import { after, test } from "node:test";
import {
  choose,
  fakeDevices,
  goTo,
  isInView,
  jscc,
  launch,
  makePhoto,
  PHONE,
  read,
  saved,
  says,
  scratch,
  settle,
  write,
} from "./harness.js";

makePhoto();
jscc("transmit --seconds 10 --sender N0CALL --sample-rate 8000 photo.png sent.wav");
jscc("channel --channel voice:15 sent.wav heard.wav");
write("notes.txt", "Nothing was heard today.\n".repeat(20));
const LEAST_TARGET = 44; // pixels

const browser = await launch({ flags: fakeDevices("heard.wav") });
after(() => browser.close());

/** Nothing sticks out at the side, everything has a name, and a finger can hit every control. */
async function checkLayout(page) {
  assert.equal(
    await page.evaluate(() => document.documentElement.scrollWidth),
    PHONE.viewport.width,
  );
  const tree = await page.locator("body").ariaSnapshot();
  assert.doesNotMatch(
    tree,
    /- (button|link|img|slider|combobox|textbox|radio|checkbox|progressbar|article)(?! ")/,
  );
  const small = await page
    .locator(":is(button, select, summary, nav a, input:not([type=checkbox])):visible")
    .evaluateAll(
      (controls, least) =>
        controls
          .filter((each) => Math.min(each.offsetWidth, each.offsetHeight) < least)
          .map((each) => each.textContent || each.name),
      LEAST_TARGET,
    );
  assert.deepEqual(small, []);
}

const TOUCH = {
  options: PHONE,
  use: (control) => control.tap(),
  pick: (radio) => radio.tap(),
  slideToStart: (slider) => slider.tap({ position: { x: 2, y: 22 } }),
  check: checkLayout,
};

/** By Tab alone, and the control must then be in view. */
async function reach(control) {
  const { keyboard } = control.page();
  await control.waitFor();
  for (let presses = 0; !(await control.evaluate((each) => each.matches(":focus"))); presses++) {
    assert.ok(presses < 40, `Tab does not reach ${control}`);
    await keyboard.press("Tab");
  }
  assert.ok(await isInView(control), `${control} is hidden while it has the focus`);
  return keyboard;
}

const KEYS = {
  options: { viewport: PHONE.viewport },
  use: async (control) => (await reach(control)).press("Enter"),
  async pick(radio) {
    const keyboard = await reach(radio.locator("../..").locator(":checked"));
    while (!(await radio.isChecked())) {
      await keyboard.press("ArrowLeft");
    }
  },
  slideToStart: async (slider) => (await reach(slider)).press("Home"),
  check: () => {},
};

for (const [name, { options, use, pick, slideToStart, check }] of Object.entries({
  touch: TOUCH,
  keys: KEYS,
})) {
  test(`every view works by ${name}`, async () => {
    const page = await browser.open("", options);
    const button = (name) => page.getByRole("button", { name, exact: true }).first();
    const visit = (name) => goTo(page, name, use);
    const chooseWith = async (name, ...files) => {
      const [chooser] = await Promise.all([page.waitForEvent("filechooser"), use(button(name))]);
      await settle(page, () => chooser.setFiles(files.map((file) => path.join(scratch, file))));
    };

    await check(page);
    await use(button("Start listening"));
    await page.getByRole("article").waitFor();
    await check(page);
    await use(button("Stop listening"));
    await says(page, /^Not listening/);
    assert.ok(await page.locator("article .badge").isVisible(), "it is no longer arriving");

    await visit("Send");
    await check(page);
    await chooseWith("Choose a picture", "photo.png");
    await pick(page.getByRole("radio", { name: "Square" }));
    await pick(page.getByRole("radio", { name: "10 s" }));
    await use(page.getByText("Output, level and lead-in"));
    await slideToStart(page.getByRole("slider", { name: "Level" }));
    await says(page, /^Ready: 240 × 240 pixels in 0:10/);
    await use(button("Play"));
    await says(page, /^Sending/);
    await check(page);
    await use(button("Stop"));
    await says(page, /^Stopped/);

    await visit("Open");
    await check(page);
    await chooseWith("Choose files", "heard.wav", "notes.txt");
    await use(page.locator("summary:visible"));
    await check(page);
    await use(button("Paste a log"));
    await check(page);
    await use(button("Cancel"));

    await visit("Pictures");
    assert.equal(
      read(await saved(page, () => use(button("Save PNG")))).toString("latin1", 1, 4),
      "PNG",
    );
    await use(button("Remove"));
    await button("Undo").waitFor();
    await check(page);
    await use(button("Undo"));
    await page.getByRole("article").waitFor();

    await visit("Try the noise");
    await says(page, /seconds of sound/);
    await settle(page, () => slideToStart(page.getByRole("slider")));
    assert.match(await page.getByRole("slider").getAttribute("aria-valuetext"), /30 dB/);
    await use(button("Hear it"));
    await check(page);
    await use(button("Stop"));
    await pick(page.getByRole("radio", { name: "Data link" }));
    await says(page, /bits were flipped/);
    await check(page);
    assert.deepEqual(page.complaints, []);
    await page.close();
  });
}

test("on a phone the noise's slider and its results share the screen, with the original", async () => {
  const page = await browser.open("#noise", PHONE);
  const inView = (selector) => isInView(page.locator(`#noise-view ${selector}`));
  await choose(page, "photo.png");
  for (const selector of ["[type=range]", ".jscc .frame", ".jscc .score", ".hear"]) {
    assert.ok(await inView(selector), selector);
  }
  assert.ok(await page.getByRole("img", { name: "as it is sent" }).isVisible());
  await settle(page, () => page.getByRole("radio", { name: "Data link" }).tap());
  for (const selector of [
    "[type=range]",
    "figure.original",
    "figure.jscc",
    "figure.bare",
    "figure.coded",
  ]) {
    assert.ok(await inView(selector), selector);
  }
  await page.close();
});
