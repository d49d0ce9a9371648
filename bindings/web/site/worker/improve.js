// Adds new evidence to what is held of a picture, and decodes the whole.

import { LibraryError } from "./calls.js";
import { announce } from "./progress.js";

/** @typedef {import("../facts.js").Picture} Picture */

/**
 * @param {import("./library.js").Library} library
 * @param {{held?: Blob, find: import("../facts.js").Find}} job
 * @param {import("../facts.js").Tell} tell
 * @returns {Promise<Pick<Picture, "facts" | "jscc" | "decoded"> | null>} Null if nothing is new.
 */
export async function improve(library, { held, find }, tell) {
  const before = held && new Uint8Array(await held.arrayBuffer());
  const file = library.read(before ?? find.jscc);
  if (before !== undefined) {
    if (find.replaces !== undefined) {
      library.withdraw(file, library.read(find.replaces));
    }
    library.merge(file, library.read(find.jscc));
  }
  const after = library.write(file);
  if (after.length === before?.length && after.every((byte, i) => byte === before[i])) {
    return null;
  }

  library.followProgress(announce(tell, "Decoding the picture"));
  const jscc = new Blob([after], { type: "application/octet-stream" });
  const facts = library.describe(file);
  try {
    return { facts, jscc, decoded: library.decode(file) };
  } catch (failure) {
    if (failure instanceof LibraryError) {
      return { facts, jscc, decoded: failure.message };
    }
    throw failure;
  }
}
