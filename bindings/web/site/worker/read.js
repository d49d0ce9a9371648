// Finds the pictures in one file, whatever kind of file it is.

import { LibraryError, NOT_JSCC } from "./calls.js";
import { announce } from "./progress.js";
import { keyOf } from "./receiver.js";
import { makeWav } from "./wav.js";

/** @typedef {import("./library.js").Library} Library */
/** @typedef {import("../facts.js").Known} Known */
/** @typedef {import("../facts.js").Tell} Tell */

/**
 * @typedef {object} Reading
 * @property {"jscc" | "scrap" | "capture" | "compressed sound"} kind The last is left unread.
 * @property {import("../facts.js").Find[]} finds
 * @property {string} trouble In the library's words, or empty.
 * @property {import("../facts.js").Scrap[]} [scraps] All that are left, if a receiver ran.
 * @property {string} [scrapKey] Of a file that is itself a scrap.
 */

const PIECE = 1 << 20;
const HEAD = 1 << 14;
// A larger file is never held whole, unless it starts as a .jscc file or has the name of one.
const SEARCHED_WHOLE = 64 << 20;
const LARGEST_WHOLE = 2 ** 31 - 2;

/** @param {Blob} blob */
async function contentOf(blob) {
  try {
    return new Uint8Array(await blob.arrayBuffer());
  } catch {
    throw new Error("it is a folder, or it has changed since it was chosen");
  }
}

/**
 * The library knows the kinds of recording that it cannot read, and says to convert them.
 * @param {Library} library
 * @param {import("../facts.js").Bytes} head
 */
function isCompressedSound(library, head) {
  try {
    library.release(library.receiveOne(head));
    return false;
  } catch (failure) {
    return failure instanceof LibraryError && failure.message.includes("convert it with");
  }
}

/**
 * @param {Library} library
 * @param {import("../facts.js").Bytes} bytes
 * @returns {Reading & {isForeign: boolean}}
 */
function readJscc(library, bytes) {
  try {
    const file = library.read(bytes);
    const trouble = library.describe(file).damage.join("; ");
    return { kind: "jscc", finds: [library.toFind(file)], trouble, isForeign: false };
  } catch (failure) {
    if (!(failure instanceof LibraryError)) {
      throw failure;
    }
    const isForeign = failure.status === NOT_JSCC;
    return { kind: "jscc", finds: [], trouble: failure.message, isForeign };
  }
}

/**
 * @param {Library} library
 * @param {{file: File, whole?: import("../facts.js").Bytes, known: Known}} job
 * @param {(done: number) => void} progress
 * @returns {Promise<Reading>}
 */
async function receive(library, { file, whole, known }, progress) {
  const receiver = library.receiver();
  await receiver.recall(known);
  const scrapKey = whole !== undefined && receiver.addScrap(whole) ? keyOf(whole) : undefined;
  if (scrapKey === undefined) {
    try {
      receiver.begin({ source: file.name });
    } catch {
      // A name that a .jscc file cannot hold costs only the note.
      receiver.begin({});
    }
    for (let at = 0; at < file.size; at += PIECE) {
      progress(at / file.size);
      receiver.push(await contentOf(file.slice(at, at + PIECE)));
    }
  }
  receiver.finish();
  return {
    kind: scrapKey === undefined ? "capture" : "scrap",
    finds: receiver.takeFound().map(({ find }) => find),
    trouble: receiver.trouble(),
    scraps: receiver.takeScraps(file.name),
    scrapKey,
  };
}

/**
 * @param {Library} library
 * @param {{file: File, known: Known}} job
 * @param {Tell} tell
 * @returns {Promise<Reading>}
 */
export async function read(library, { file, known }, tell) {
  const progress = announce(tell, `Reading ${file.name}`);
  library.followProgress(progress);
  const head = await contentOf(file.slice(0, HEAD));
  const seemsJscc = /\.jscc$/i.test(file.name) || library.hasSignature(head);
  if (!seemsJscc && isCompressedSound(library, head)) {
    return { kind: "compressed sound", finds: [], trouble: "" };
  }
  if (file.size > SEARCHED_WHOLE && !seemsJscc) {
    return receive(library, { file, known }, progress);
  }
  if (file.size > LARGEST_WHOLE) {
    throw new Error("it is too large for the memory that is available");
  }
  const whole = await contentOf(file);
  const asJscc = readJscc(library, whole);
  if (!asJscc.isForeign) {
    return asJscc;
  }
  const asCapture = await receive(library, { file, whole, known }, progress);
  const isBrokenJscc = seemsJscc && asCapture.trouble.startsWith("no picture found");
  return isBrokenJscc ? asJscc : asCapture;
}

/**
 * Sound that the browser has decoded goes in as a WAV file, since the library then chooses between
 * its channels.
 * @param {Library} library
 * @param {{name: string, sound: import("../facts.js").Sound, known: Known}} job
 * @param {Tell} tell
 */
export function readSound(library, { name, sound, known }, tell) {
  const file = new File([makeWav(sound)], name);
  return receive(library, { file, known }, announce(tell, `Reading ${name}`));
}

/**
 * The one picture of a capture, as a PNG file.
 * @param {Library} library
 * @param {Blob} capture
 */
export async function decodeCapture(library, capture) {
  return library.decode(library.receiveOne(await contentOf(capture))).png.file;
}
