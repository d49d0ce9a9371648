// One photograph sent in three ways with the same air size, and the same bits of each flipped.

import { LibraryError } from "./calls.js";
import { damageJpeg, fitJpeg } from "./jpeg.js";
import { drawingOf, judge, judgeJscc } from "./judge.js";
import { announce } from "./progress.js";

/** @typedef {import("./library.js").Library} Library */
/** @typedef {import("./jpeg.js").Jpeg} Jpeg */
/** @typedef {import("../facts.js").Bytes} Bytes */
/** @typedef {import("../facts.js").Tell} Tell */

/**
 * @typedef {object} SentData
 * @property {ImageData} original
 * @property {Bytes} stream
 * @property {Jpeg | null} bare
 * @property {Jpeg | null} coded What is left of the air size behind an ideal code.
 */

/** @typedef {import("./judge.js").Outcome} Outcome */

// The share of flipped bits that jscc and the ideal code are both planned for.
const PLANNED_ERRORS = 0.05;
const TOO_SMALL = "No JPEG of this photograph is small enough.";

/**
 * @param {Library} library
 * @param {{original: ImageData, rate: number}} job
 * @param {Tell} tell
 * @returns {Promise<SentData>}
 */
export async function sendData(library, { original, rate }, tell) {
  const channel = `bsc:${PLANNED_ERRORS}`;
  library.followProgress(announce(tell, "Encoding the photograph"));
  library.set({ rate: String(rate), channel });
  const stream = library.transmit(library.encode(original));
  const drawing = drawingOf(original.width, original.height);
  drawing.putImageData(original, 0, 0);
  return {
    original,
    stream,
    bare: await fitJpeg(drawing.canvas, stream.length),
    coded: await fitJpeg(drawing.canvas, stream.length * library.capacity(channel)),
  };
}

/**
 * @param {Library} library
 * @param {Bytes} capture
 */
function receive(library, capture) {
  try {
    return library.decode(library.receiveOne(capture));
  } catch (failure) {
    if (failure instanceof LibraryError) {
      return null;
    }
    throw failure;
  }
}

/**
 * @param {Library} library
 * @param {{sent: SentData, errorRate: number, seed: number}} job
 * @returns {Promise<{flipped: number, jscc: Outcome, bare: Outcome, coded: Outcome}>}
 */
export async function hearData(library, { sent, errorRate, seed }) {
  const errors = library.errors(
    sent.stream.length,
    errorRate > 0 ? `bsc:${errorRate}` : "clean",
    seed,
  );
  /**
   * @param {Jpeg | null} jpeg
   * @param {(jpeg: Jpeg) => Bytes} pass
   */
  const receiveJpeg = async (jpeg, pass) =>
    jpeg === null
      ? { image: null, remark: TOO_SMALL }
      : judge(
          new Blob([pass(jpeg)], { type: "image/jpeg" }),
          sent.original,
          `Quality ${jpeg.quality}, in ${jpeg.bytes.length.toLocaleString("en")} bytes.`,
        );
  let flipped = 0;
  for (let byte of errors) {
    for (; byte !== 0; byte &= byte - 1) {
      flipped++;
    }
  }
  const heard = sent.stream.map((byte, i) => byte ^ errors[i]);
  return {
    flipped,
    jscc: await judgeJscc(receive(library, heard), sent.original),
    bare: await receiveJpeg(sent.bare, (jpeg) => damageJpeg(jpeg, errors)),
    coded:
      errorRate <= PLANNED_ERRORS
        ? await receiveJpeg(sent.coded, (jpeg) => jpeg.bytes)
        : { image: null, remark: "The noise is more than the code was made for." },
  };
}
