// The WebAssembly kernels give the bits of plain C. JSCC_SITE's parent folder holds the programs.

import assert from "node:assert/strict";
import { closeSync, openSync, readFileSync } from "node:fs";
import path from "node:path";
import test from "node:test";
import { WASI } from "node:wasi";
import { scratch } from "./harness.js";

for (const name of ["check_kernels", "check_search"]) {
  test(name, async () => {
    const log = path.join(scratch, name);
    const stdout = openSync(log, "w");
    const wasi = new WASI({ version: "preview1", returnOnExit: true, stdout });
    const program = readFileSync(path.join(process.env.JSCC_SITE, "..", `${name}.wasm`));
    const { instance } = await WebAssembly.instantiate(program, {
      wasi_snapshot_preview1: wasi.wasiImport,
    });
    const status = wasi.start(instance);
    closeSync(stdout);
    const output = readFileSync(log, "utf8");
    assert.equal(status, 0, output);
    assert.match(output, / wasm\b/);
  });
}
