// What the parts of the benchmark share.

import { readdirSync } from "node:fs";
import { loadavg } from "node:os";
import path from "node:path";

const folder = path.join(process.env.JSCC_TEST_IMAGES, "kodak");
export const KODAK = readdirSync(folder)
  .filter((name) => name.endsWith(".png"))
  .sort()
  .map((name) => path.join(folder, name));

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function conclude(target, isMet) {
  console.log(`${target}: ${isMet ? "met" : "MISSED"}, at a load of ${loadavg()[0].toFixed(1)}.`);
}
