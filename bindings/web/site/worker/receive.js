// Adds files to the pictures that the page has, as `jscc receive` and `jscc merge` add to a folder.

import { causeOf } from "../failure.js";
import { LibraryError, NOT_JSCC } from "./library.js";
import { announce } from "./progress.js";

/** @typedef {import("./library.js").Library} Library */
/** @typedef {ReturnType<Library["receiver"]>} Receiver */
/** @typedef {import("../facts.js").Arrival} Arrival */
/** @typedef {import("../facts.js").Verdict} Verdict */
/** @typedef {import("../facts.js").Tell} Tell */

const PIECE = 1 << 20;
const SIGNATURE = 64;
// A larger file is never held whole, unless it starts as a .jscc file or has the name of one.
const SEARCHED_WHOLE = 64 << 20;
const LARGEST_WHOLE = 2 ** 31 - 2;

/** @param {Blob} blob */
async function contentOf(blob) {
  try {
    return new Uint8Array(await blob.arrayBuffer());
  } catch {
    throw new Unreadable("cannot read it: it is a folder, or it has changed since it was chosen");
  }
}

class Unreadable extends Error {}

/**
 * Any other failure is the page's own, and ends the job.
 * @param {unknown} failure
 */
function refusal(failure) {
  if (failure instanceof LibraryError || failure instanceof Unreadable) {
    return causeOf(failure);
  }
  throw failure;
}

/** The pictures, a file for each identity. */
class Shelf {
  /** @type {Map<string, {file: number, arrivals: Arrival[], hasGrown: boolean}>} */
  entries = new Map();
  #library;

  /** @param {Library} library */
  constructor(library) {
    this.#library = library;
  }

  /**
   * Takes over the file.
   * @param {number} file
   * @param {{isNew: boolean, arrival?: Arrival}} how
   */
  add(file, { isNew, arrival }) {
    const { identity } = this.#library.describe(file);
    const entry = this.entries.get(identity) ?? { file, arrivals: [], hasGrown: false };
    this.entries.set(identity, entry);
    entry.hasGrown ||= isNew;
    entry.arrivals.push(...(arrival ? [arrival] : []));
    if (entry.file !== file) {
      try {
        this.#library.merge(entry.file, file);
      } finally {
        this.#library.release(file);
      }
    }
  }
}

/**
 * @param {Library} library
 * @param {Shelf} shelf
 * @param {File} input
 * @returns {Promise<Verdict | {doubt: string}>} A doubt, where it may be a capture.
 */
async function readAsJscc(library, shelf, input) {
  const isNamedSo = /\.jscc$/i.test(input.name);
  try {
    if (input.size > SEARCHED_WHOLE) {
      if (!isNamedSo && !library.hasSignature(await contentOf(input.slice(0, SIGNATURE)))) {
        return { doubt: "" };
      }
      if (input.size > LARGEST_WHOLE) {
        return { level: "bad", text: "it is too large for the memory that is available" };
      }
    }
    const file = library.read(await contentOf(input));
    const { identity, damage } = library.describe(file);
    shelf.add(file, { isNew: true });
    return damage.length > 0
      ? { level: "warning", text: `the file is damaged: ${damage.join("; ")}` }
      : { level: "good", text: `it holds picture ${identity}` };
  } catch (failure) {
    if (failure instanceof LibraryError && failure.status === NOT_JSCC && input.size > 0) {
      return { doubt: isNamedSo ? `${failure.message}; as a capture: ` : "" };
    }
    return { level: "bad", text: refusal(failure) };
  }
}

/**
 * @param {Receiver} receiver
 * @param {File} input
 */
async function takesAsScrap(receiver, input) {
  try {
    receiver.addScrap(await contentOf(input));
    return true;
  } catch (failure) {
    if (
      failure instanceof Unreadable ||
      (failure instanceof LibraryError && failure.status === NOT_JSCC)
    ) {
      return false;
    }
    throw failure;
  }
}

/**
 * @param {Receiver} receiver
 * @param {File} input
 * @param {(done: number) => void} progress
 * @returns {Promise<string | null>} Why it could not be read to its end.
 */
async function feed(receiver, input, progress) {
  receiver.begin();
  try {
    for (let at = 0; at < input.size; at += PIECE) {
      progress(at / input.size);
      receiver.push(await contentOf(input.slice(at, at + PIECE)));
    }
    return null;
  } catch (failure) {
    if (failure instanceof Unreadable) {
      return failure.message;
    }
    throw failure;
  }
}

/**
 * @param {string} trouble From the receiver.
 * @param {string} doubt
 * @returns {Verdict}
 */
function verdictOn(trouble, doubt) {
  return trouble.startsWith("no picture found")
    ? { level: "bad", text: doubt + trouble }
    : { level: "warning", text: trouble };
}

/**
 * @param {Library} library
 * @param {Shelf} shelf
 * @param {Tell} tell
 */
function decodeGrown(library, shelf, tell) {
  const grown = [...shelf.entries.values()].filter((entry) => entry.hasGrown);
  grown.forEach(({ file, arrivals }, index) => {
    const which = grown.length > 1 ? `picture ${index + 1} of ${grown.length}` : "the picture";
    library.followProgress(announce(tell, `Decoding ${which}`));
    const jscc = new Blob([library.write(file)], { type: "application/octet-stream" });
    let decoded;
    try {
      decoded = library.decode(file);
    } catch (failure) {
      decoded = refusal(failure);
    }
    tell({ kind: "picture", picture: { facts: library.describe(file), jscc, arrivals, decoded } });
    library.release(file);
  });
}

/**
 * Tells of each picture that is new or has grown.
 * @param {Library} library
 * @param {{inputs: File[], known: Blob[], scraps: Blob[]}} job Scraps are evidence of pictures
 *   whose header is not known yet.
 * @param {Tell} tell
 * @returns {Promise<{verdicts: Verdict[], scraps: Blob[]}>}
 */
export async function receive(library, { inputs, known, scraps }, tell) {
  const shelf = new Shelf(library);
  for (const jscc of known) {
    shelf.add(library.read(await contentOf(jscc)), { isNew: false });
  }
  /** @type {Verdict[]} */
  const verdicts = [];
  /** @type {{index: number, doubt: string}[]} */
  const others = [];
  for (const [index, input] of inputs.entries()) {
    library.followProgress(announce(tell, `Reading ${input.name}`));
    const outcome = await readAsJscc(library, shelf, input);
    if ("doubt" in outcome) {
      others.push({ index, doubt: outcome.doubt });
    } else {
      verdicts[index] = outcome;
    }
  }

  /** @type {Blob[]} */
  const left = [];
  // An exception must not pass through the receiver, so its pictures are shelved after it.
  /** @type {{file: number, arrival: Arrival}[]} */
  const found = [];
  const receiver = library.receiver(
    (file, arrival) => found.push({ file, arrival }),
    (scrap) => left.push(new Blob([scrap])),
  );
  shelf.entries.forEach(({ file }) => receiver.expect(file));
  for (const scrap of scraps) {
    receiver.addScrap(await contentOf(scrap));
  }
  const captures = [];
  for (const { index, doubt } of others) {
    const input = inputs[index];
    if (/\.scrap$/i.test(input.name) && (await takesAsScrap(receiver, input))) {
      verdicts[index] = {
        level: "good",
        text: "it is a scrap, and counts with captures of its picture",
      };
    } else {
      const unread = await feed(receiver, input, announce(tell, `Reading ${input.name}`));
      captures.push({ index, doubt, unread });
    }
  }
  receiver.finish();
  captures.forEach(({ index, doubt, unread }, capture) => {
    const trouble = receiver.trouble(capture);
    verdicts[index] =
      unread !== null
        ? { level: "bad", text: unread }
        : trouble !== null
          ? verdictOn(trouble, doubt)
          : { level: "good", text: "received" };
  });
  receiver.release();

  for (const { file, arrival } of found) {
    try {
      shelf.add(file, { isNew: true, arrival });
    } catch (failure) {
      const text = `not all of the picture with id ${arrival.id} was merged: ${refusal(failure)}`;
      for (const { index } of captures.filter(({ index }) => verdicts[index].level === "good")) {
        verdicts[index] = { level: "warning", text };
      }
    }
  }
  decodeGrown(library, shelf, tell);
  return { verdicts, scraps: left };
}
