// The browser's own JPEG, fitted to a size and passed through noise on generous terms.

/** @typedef {import("../facts.js").Bytes} Bytes */
/** @typedef {{bytes: Bytes, scanStart: number, quality: number}} Jpeg */

const MARKER = 0xff;
const START_OF_SCAN = 0xda;
const APPLICATION = 0xe0;
const MARKER_SIZE = 2;

/**
 * Without its application segments, which hold nothing that a link would have to carry.
 * @param {OffscreenCanvas} canvas
 * @param {number} quality From 1 to 100.
 * @returns {Promise<Jpeg>}
 */
async function compress(canvas, quality) {
  const file = await canvas.convertToBlob({ type: "image/jpeg", quality: quality / 100 });
  const whole = new Uint8Array(await file.arrayBuffer());
  const head = [...whole.subarray(0, MARKER_SIZE)];
  let at = MARKER_SIZE;
  for (let kind = 0; kind !== START_OF_SCAN && at < whole.length;) {
    kind = whole[at + 1];
    const end = at + MARKER_SIZE + ((whole[at + 2] << 8) | whole[at + 3]);
    head.push(...((kind & 0xf0) === APPLICATION ? [] : whole.subarray(at, end)));
    at = end;
  }
  const bytes = new Uint8Array(head.length + whole.length - at);
  bytes.set(head);
  bytes.set(whole.subarray(at), head.length);
  return { bytes, scanStart: head.length, quality };
}

/**
 * The best that has at most `size` bytes, if there is any.
 * @param {OffscreenCanvas} canvas
 * @param {number} size
 */
export async function fitJpeg(canvas, size) {
  let best = null;
  for (let low = 1, high = 100; low <= high;) {
    const tried = await compress(canvas, (low + high) >> 1);
    if (tried.bytes.length <= size) {
      best = tried;
      low = tried.quality + 1;
    } else {
      high = tried.quality - 1;
    }
  }
  return best;
}

/**
 * Spares the header and the end. A marker that the noise makes would stop the browser's decoder,
 * so it becomes data again.
 * @param {Jpeg} jpeg
 * @param {Bytes} errors
 */
export function damageJpeg({ bytes, scanStart }, errors) {
  const heard = bytes.slice();
  for (let i = scanStart; i < heard.length - MARKER_SIZE; i++) {
    heard[i] = heard[i - 1] === MARKER ? 0 : heard[i] ^ errors[i];
  }
  return heard;
}
