// One photograph sent in three ways with the same air size, and the same bits of each flipped.

import { damageJpeg, fitJpeg } from "./jpeg.js";
import { LibraryError } from "./library.js";
import { announce } from "./progress.js";

/** @typedef {import("./library.js").Library} Library */
/** @typedef {import("./jpeg.js").Jpeg} Jpeg */
/** @typedef {import("../png.js").Bytes} Bytes */
/** @typedef {import("../facts.js").Tell} Tell */

/**
 * @typedef {object} Sent
 * @property {ImageData} original
 * @property {Bytes} stream
 * @property {Jpeg | null} bare
 * @property {Jpeg | null} coded What is left of the air size behind an ideal code.
 */

/** @typedef {{image: Blob, psnr: number, remark: string} | {image: null, remark: string}} Outcome */

// The share of flipped bits that jscc and the ideal code are both planned for.
const PLANNED_ERRORS = 0.05;
// A usual size for a balloon's pictures, at which the slider is still quick.
const MOST_PIXELS = 480 * 480;
const TOO_SMALL = "No JPEG of this photograph is small enough.";

/**
 * On white.
 * @param {ImageBitmap} bitmap
 * @param {number} width
 * @param {number} height
 */
function draw(bitmap, width, height) {
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (context === null) {
    throw new Error("this browser cannot draw pictures in a worker");
  }
  context.fillStyle = "white";
  context.fillRect(0, 0, width, height);
  context.imageSmoothingQuality = "high";
  context.drawImage(bitmap, 0, 0, width, height);
  bitmap.close();
  return context;
}

/**
 * @param {Library} library
 * @param {{source: Blob, isCapture: boolean, rate: number}} job
 * @param {Tell} tell
 * @returns {Promise<Sent>}
 */
export async function send(library, { source, isCapture, rate }, tell) {
  library.followProgress(announce(tell, "Opening the photograph"));
  const photograph = isCapture
    ? library.decode(library.receiveOne(new Uint8Array(await source.arrayBuffer()))).png.file
    : source;
  const bitmap = await createImageBitmap(photograph).catch(() => {
    throw new Error("this browser cannot read it as a picture; JPEG, PNG and WebP will do");
  });
  const scale = Math.min(1, Math.sqrt(MOST_PIXELS / (bitmap.width * bitmap.height)));
  const [width, height] = [bitmap.width, bitmap.height].map((side) =>
    Math.max(1, Math.round(side * scale)),
  );
  const context = draw(bitmap, width, height);
  const original = context.getImageData(0, 0, width, height);

  const channel = `bsc:${PLANNED_ERRORS}`;
  library.followProgress(announce(tell, "Encoding the photograph"));
  library.set("rate", String(rate));
  library.set("channel", channel);
  const stream = library.transmit(library.encode(original));
  return {
    original,
    stream,
    bare: await fitJpeg(context.canvas, stream.length),
    coded: await fitJpeg(context.canvas, stream.length * library.capacity(channel)),
  };
}

/**
 * @param {Blob} image
 * @param {ImageData} original
 * @param {string} remark
 * @returns {Promise<Outcome>}
 */
async function judge(image, { width, height, data }, remark) {
  const bitmap = await createImageBitmap(image).catch(() => null);
  if (bitmap === null) {
    return { image: null, remark: "This browser cannot decode what arrived." };
  }
  const seen = draw(bitmap, width, height).getImageData(0, 0, width, height).data;
  let squares = 0;
  for (let i = 0; i < data.length; i++) {
    squares += (seen[i] - data[i]) ** 2;
  }
  return { image, psnr: 10 * Math.log10((255 ** 2 * 3 * width * height) / squares), remark };
}

/**
 * @param {Library} library
 * @param {Sent} sent
 * @param {Bytes} errors
 * @returns {Promise<Outcome>}
 */
async function receiveJscc(library, { stream, original }, errors) {
  try {
    const { png, report } = library.decode(
      library.receiveOne(stream.map((byte, i) => byte ^ errors[i])),
    );
    const count = report.decoded.filter(Boolean).length;
    return await judge(png.file, original, `${count} of ${report.decoded.length} layers decoded.`);
  } catch (failure) {
    if (failure instanceof LibraryError) {
      return { image: null, remark: "Too little came through to read its header." };
    }
    throw failure;
  }
}

/**
 * @param {Library} library
 * @param {{sent: Sent, errorRate: number, seed: number}} job
 * @returns {Promise<{flipped: number, jscc: Outcome, bare: Outcome, coded: Outcome}>}
 */
export async function suffer(library, { sent, errorRate, seed }) {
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
  return {
    flipped,
    jscc: await receiveJscc(library, sent, errors),
    bare: await receiveJpeg(sent.bare, (jpeg) => damageJpeg(jpeg, errors)),
    coded:
      errorRate <= PLANNED_ERRORS
        ? await receiveJpeg(sent.coded, (jpeg) => jpeg.bytes)
        : { image: null, remark: "The noise is more than the code was made for." },
  };
}
