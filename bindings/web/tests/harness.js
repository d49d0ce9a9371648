// Chromium, a server for the built page on this machine, and the native utility.
// JSCC_SITE names the built page, JSCC_BUILD a native build tree, and JSCC_SOURCE the checkout.

import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";

// Not the root, and with a space in it.
const FOLDER = "/some club/viewer/";
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export const CONFORMANCE = path.join(process.env.JSCC_SOURCE, "tests/conformance");
export const scratch = mkdtempSync(path.join(tmpdir(), "jscc-web-"));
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

/** Static files, with no header but their type. */
async function serve(requests) {
  const server = createServer((request, response) => {
    requests.push(`${request.method} ${request.url}`);
    const wanted = path.normalize(
      decodeURIComponent(new URL(request.url, "http://localhost").pathname),
    );
    const file = path.join(process.env.JSCC_SITE, wanted.slice(FOLDER.length) || "index.html");
    if (wanted.startsWith(FOLDER) && existsSync(file)) {
      response.writeHead(200, { "Content-Type": TYPES[path.extname(file)] ?? "text/plain" });
      response.end(readFileSync(file));
    } else {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return server;
}

function findChromium() {
  const folders = process.env.PATH.split(path.delimiter);
  const found = ["chromium-headless-shell", "chromium"]
    .flatMap((name) => folders.map((folder) => path.join(folder, name)))
    .find(existsSync);
  if (found === undefined) {
    throw new Error("Chromium is not installed (Debian: chromium-headless-shell)");
  }
  return found;
}

export async function launch(...flags) {
  const requests = [];
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic", ...flags],
  });
  const server = await serve(requests);
  const url = `http://127.0.0.1:${server.address().port}${encodeURI(FOLDER)}`;
  return {
    url,
    requests,
    /** `page.complaints` collects its exceptions and the errors on its console. */
    async open(view = "", options = {}) {
      const page = await browser.newPage(options);
      page.complaints = [];
      page.on("pageerror", (error) => page.complaints.push(error.message));
      page.on("console", (line) => line.type() === "error" && page.complaints.push(line.text()));
      page.setDefaultTimeout(120_000);
      await page.goto(url + view);
      await page.locator("main > section:not(#not-started):visible").waitFor();
      return page;
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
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
export function choose(page, ...names) {
  const files = names.map((name) => path.resolve(scratch, name));
  return settle(page, () => page.locator("section:visible input[type=file]").setInputFiles(files));
}

/** Presses a button that saves a file, and gives the file's name in the scratch folder. */
export async function saved(page, press) {
  const [download] = await Promise.all([page.waitForEvent("download"), press()]);
  await download.saveAs(path.join(scratch, download.suggestedFilename()));
  return download.suggestedFilename();
}

export function save(card, button) {
  return saved(card.page(), () => card.getByRole("button", { name: button }).click());
}

export function fact(card, term) {
  return card.locator(`dt:text-is("${term}") + dd`).textContent();
}

/** Of the same size, depth and type, with every sample equal as libpng reads them. */
export function isSamePng(first, second) {
  const [a, b] = [first, second].map((name) =>
    readFileSync(path.join(scratch, name)).subarray(16, 26),
  );
  return (
    a.equals(b) &&
    JSON.parse(run(["jscc", "compare", "--json", first, second]).stdout).psnr === null
  );
}
