// The browsers, a server for the built page on this machine, and the native utility.
// JSCC_SITE names the built page, JSCC_BUILD a native build tree, and JSCC_SOURCE the checkout.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, afterEach, beforeEach } from "node:test";
import { chromium, firefox } from "playwright-core";

// Not the root, and with a space in it.
const FOLDER = "/some club/viewer/";
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".svg": "image/svg+xml",
};

export const CONFORMANCE = path.join(process.env.JSCC_SOURCE, "tests/conformance");
export const scratch = mkdtempSync(path.join(tmpdir(), "jscc-web-"));
const FIREFOX_DOWNLOADS = path.join(scratch, "downloads");
// What Firefox says of a worker that is ended while it loads. One that cannot load fails its job.
const ENDED_EARLY = /^error loading dynamically imported module/;
const PATIENCE = Number(process.env.JSCC_PATIENCE ?? 120) * 1000; // milliseconds
mkdirSync(FIREFOX_DOWNLOADS);
process.on("exit", () => rmSync(scratch, { recursive: true }));

export function run(words, { status = 0, env = {} } = {}) {
  const done = spawnSync(path.join(process.env.JSCC_BUILD, "uninstalled"), words.map(String), {
    cwd: scratch,
    encoding: "utf8",
    env: { ...process.env, ...env },
  });
  if (done.status !== status) {
    throw new Error(`${words.join(" ")} gave ${done.status}: ${done.error ?? done.stderr}`);
  }
  return done;
}

/** The words of `line` may hold no space, and those that follow it may. */
export const jscc = (line, ...more) => run(["jscc", ...line.split(" "), ...more]);
export const read = (name) => readFileSync(path.resolve(scratch, name));
export const write = (name, content) => writeFileSync(path.join(scratch, name), content);
export const psnr = (first, second) =>
  JSON.parse(jscc("compare --json", first, second).stdout).psnr;

/** Writes photo.png, of 320 by 240 pixels. */
export function makePhoto() {
  jscc("decode", path.join(CONFORMANCE, "photograph/lost-packets.hex"), "photo.png");
}

/** Static files, with no header but their type. `additions` has text to append to some of them. */
async function serve(requests, additions) {
  const server = createServer((request, response) => {
    requests.push(`${request.method} ${request.url}`);
    const wanted = path.normalize(
      decodeURIComponent(new URL(request.url, "http://localhost").pathname),
    );
    const name = wanted.slice(FOLDER.length) || "index.html";
    const file = path.join(process.env.JSCC_SITE, name);
    if (wanted.startsWith(FOLDER) && existsSync(file)) {
      response.writeHead(200, { "Content-Type": TYPES[path.extname(file)] ?? "text/plain" });
      response.write(readFileSync(file));
      response.end(additions[name]);
    } else {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return server;
}

function findProgram(...names) {
  const folders = process.env.PATH.split(path.delimiter);
  const found = names
    .flatMap((name) => folders.map((folder) => path.join(folder, name)))
    .find(existsSync);
  if (found === undefined) {
    throw new Error(`${names[0]} is not installed; Debian has a package of that name`);
  }
  return found;
}

const chromiumOptions = (flags, env) => ({
  executablePath: findProgram("chromium-headless-shell", "chromium"),
  args: ["--disable-gpu", "--disable-quic", ...flags],
  ignoreDefaultArgs: "PULSE_SERVER" in env ? ["--mute-audio"] : [],
  env: { ...process.env, ...env },
});

const BROWSERS = {
  chromium: (flags, env) => chromium.launch(chromiumOptions(flags, env)),
  // Without a profile, what a page stores is in memory and not on the disk.
  "chromium with a profile": (flags, env) =>
    chromium.launchPersistentContext(path.join(scratch, "profile"), chromiumOptions(flags, env)),
  // The stock browser, through WebDriver BiDi.
  firefox: (_, env) =>
    firefox.launch({
      channel: "moz-firefox",
      downloadsPath: FIREFOX_DOWNLOADS,
      executablePath: findProgram("firefox-esr", "firefox"),
      firefoxUserPrefs: { "media.navigator.permission.disabled": true },
      env: { ...process.env, ...env },
    }),
};

export const PHONE = { viewport: { width: 390, height: 750 }, hasTouch: true, isMobile: true };

/** Chromium's flags for devices that need no permission. The microphone plays a WAV file once. */
export function fakeDevices(wav) {
  const flags = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"];
  const sound = wav ? [`--use-file-for-fake-audio-capture=${path.join(scratch, wav)}%noloop`] : [];
  return [...flags, ...sound];
}

export async function launch({ name = "chromium", flags = [], env = {}, additions = {} } = {}) {
  const requests = [];
  const browser = await BROWSERS[name](flags, env);
  const server = await serve(requests, additions);
  const url = `http://127.0.0.1:${server.address().port}${encodeURI(FOLDER)}`;
  return {
    url,
    requests,
    browser,
    /**
     * Each page starts with nothing kept. `page.complaints` collects its exceptions and the errors on
     * its console. `prepare` runs in the page before its own scripts.
     */
    async open(view = "#open", { prepare, ...options } = {}) {
      const page = await browser.newPage(options);
      page.complaints = [];
      page.on(
        "pageerror",
        ({ message }) => ENDED_EARLY.test(message) || page.complaints.push(message),
      );
      page.on("console", (line) => line.type() === "error" && page.complaints.push(line.text()));
      page.setDefaultTimeout(PATIENCE);
      page.isFirefox = name === "firefox";
      if (prepare) {
        await page.addInitScript(prepare);
      }
      await page.goto(url + view);
      await started(page);
      return page;
    },
    disconnect() {
      server.close();
      server.closeAllConnections();
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}

/** Gives each test a new page, which must end without a complaint. */
export function pageForEachTest(browser, view, take, options) {
  let page;
  beforeEach(async () => take((page = await browser.open(view, options))));
  afterEach(async () => {
    await page.close();
    assert.deepEqual(page.complaints, []);
  });
  after(() => browser.close());
}

export function started(page) {
  return page.locator("main > section:not(#not-started):visible").waitFor();
}

export async function reload(page) {
  await page.reload();
  await started(page);
}

/** The view changes a moment after the click. A control found before that would stay hidden. */
export async function goTo(page, view, use = (link) => link.click()) {
  const link = page.getByRole("navigation").getByRole("link", { name: view });
  await use(link);
  await link.and(page.locator("[aria-current=page]")).waitFor();
}

export function press(within, name) {
  return within.getByRole("button", { name, exact: true }).click();
}

/** Waits until the view that is shown says something that matches. */
export function says(page, pattern) {
  return page.locator("section:visible .activity [role=status]", { hasText: pattern }).waitFor();
}

/** Waits until the receiver has dealt with so many seconds of the microphone's sound. */
export function hasHeard(page, seconds) {
  return page.waitForFunction(
    (seconds) => parseFloat(document.querySelector(".readings time").dateTime.slice(2)) >= seconds,
    seconds,
  );
}

/** Does something in the view that is shown, waits for the work that it starts, and gives the summary. */
export async function settle(page, action) {
  const activity = page.locator("section:visible .activity");
  await activity.evaluate((box) => box.removeAttribute("data-state"));
  await action();
  await activity.and(page.locator("[data-state=done], [data-state=failed]")).waitFor();
  return activity.getByRole("status").textContent();
}

/** Names are taken from the scratch folder. */
export function give(page, ...names) {
  const files = names.map((name) => path.resolve(scratch, name));
  return page.locator("section:visible input[type=file]").setInputFiles(files);
}

export function choose(page, ...names) {
  return settle(page, () => give(page, ...names));
}

/** Firefox does not tell of a download from a blob, so its folder is watched. */
async function savedByFirefox(page) {
  for (let waited = 0; waited < PATIENCE; waited += 100) {
    const [name, ...unfinished] = readdirSync(FIREFOX_DOWNLOADS);
    const file = name && path.join(FIREFOX_DOWNLOADS, name);
    if (name && unfinished.length === 0 && !name.endsWith(".part") && statSync(file).size > 0) {
      renameSync(file, path.join(scratch, name));
      return name;
    }
    await page.waitForTimeout(100);
  }
  throw new Error("Firefox saved no file");
}

/** Presses a button that saves a file, and gives the file's name in the scratch folder. */
export async function saved(page, action) {
  if (page.isFirefox) {
    await action();
    return savedByFirefox(page);
  }
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  await download.saveAs(path.join(scratch, download.suggestedFilename()));
  return download.suggestedFilename();
}

export function save(within, button) {
  return saved(within.page?.() ?? within, () => press(within, button));
}

export async function remove(card) {
  const article = await card.elementHandle();
  await press(card, "Remove");
  await article.waitForElementState("hidden");
}

/** What is said of each file that was opened, the newest batch first. */
export function verdicts(page) {
  return page.locator(".file-list .verdict").allTextContents();
}

/** Whether all of it is on the screen, with nothing in front of its middle. */
export function isInView(locator) {
  return locator.evaluate((element) => {
    const { top, bottom, left, right } = element.getBoundingClientRect();
    const middle = document.elementFromPoint((left + right) / 2, (top + bottom) / 2);
    return top >= 0 && bottom <= innerHeight && element.contains(middle);
  });
}

export function fact(card, term) {
  return card.locator(`dt:text-is("${term}") + dd`).textContent();
}

/** Of the same size, depth and type, with every sample equal as libpng reads them. */
export function isSamePng(first, second) {
  const [a, b] = [first, second].map((name) => read(name).subarray(16, 26));
  return a.equals(b) && psnr(first, second) === null;
}
