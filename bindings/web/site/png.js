// PNG files without a canvas, which would round to 8 bits and premultiply alpha. A picture is shown
// from an uncompressed file, which is quick to make, and is compressed only when it is saved.

/** @typedef {import("./facts.js").Bytes} Bytes */

/**
 * From wasm/png.c.
 * @typedef {object} PngContent
 * @property {number} width
 * @property {number} height
 * @property {number} bits
 * @property {number} colourType
 * @property {Bytes} scanlines
 * @property {number[]} [gamma]
 * @property {number[]} [chromaticities]
 * @property {Bytes} [icc]
 * @property {Bytes} [comment]
 * @property {Bytes} [exif]
 * @property {Bytes} [xmp]
 * @property {string} leftOut
 */

/**
 * @typedef {object} Png
 * @property {Blob} file
 * @property {number} headSize The bytes before its one chunk of pixels.
 */

const TYPE = { type: "image/png" };
const CHUNK_HEAD = 8;
const CHUNK_TAIL = 4;
const STORED_BLOCK = 65535;
const ADLER_PRIME = 65521;
// The longest run over which Adler's sums stay below 2^31.
const ADLER_RUN = 3800;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) {
    crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return crc;
});

/** @param {string} text Of characters below 256. */
function latin1(text) {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** @param {number[]} numbers */
function words(numbers) {
  const view = new DataView(new ArrayBuffer(4 * numbers.length));
  numbers.forEach((number, i) => view.setUint32(4 * i, number));
  return new Uint8Array(view.buffer);
}

/**
 * @param {number} crc
 * @param {Bytes} bytes
 */
function addToCrc(crc, bytes) {
  for (let i = 0; i < bytes.length; i++) {
    crc = CRC_TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  }
  return crc;
}

/**
 * @param {string} name
 * @param {Bytes[]} content
 */
function chunk(name, content) {
  const size = content.reduce((sum, part) => sum + part.length, 0);
  const named = [latin1(name), ...content];
  return [words([size]), ...named, words([~named.reduce(addToCrc, -1)])];
}

/** @param {Bytes} bytes */
function adler(bytes) {
  let low = 1;
  let high = 0;
  for (let i = 0; i < bytes.length;) {
    for (const end = Math.min(i + ADLER_RUN, bytes.length); i < end; i++) {
      low = (low + bytes[i]) | 0;
      high = (high + low) | 0;
    }
    low %= ADLER_PRIME;
    high %= ADLER_PRIME;
  }
  return (high << 16) | low;
}

/**
 * A zlib stream that holds the bytes as they are.
 * @param {Bytes} bytes
 */
function stored(bytes) {
  const parts = [Uint8Array.of(0x78, 0x01)];
  for (let at = 0; at < bytes.length; at += STORED_BLOCK) {
    const block = bytes.subarray(at, at + STORED_BLOCK);
    const size = block.length;
    const isLast = at + size === bytes.length;
    parts.push(Uint8Array.of(Number(isLast), size, size >> 8, ~size, ~size >> 8), block);
  }
  return [...parts, words([adler(bytes)])];
}

/**
 * @param {string} key
 * @param {Bytes} utf8
 */
function textChunk(key, utf8) {
  return chunk("iTXt", [latin1(`${key}\0\0\0\0\0`), utf8]);
}

/**
 * @param {PngContent} content
 * @returns {Png}
 */
export function makePng(content) {
  const { width, height, bits, colourType, gamma, chromaticities, icc, comment, exif, xmp } =
    content;
  const head = [
    latin1("\x89PNG\r\n\x1a\n"),
    ...chunk("IHDR", [words([width, height]), Uint8Array.of(bits, colourType, 0, 0, 0)]),
    ...(gamma ? chunk("gAMA", [words(gamma)]) : []),
    ...(chromaticities ? chunk("cHRM", [words(chromaticities)]) : []),
    ...(icc ? chunk("iCCP", [latin1("icc\0\0"), ...stored(icc)]) : []),
    ...(exif ? chunk("eXIf", [exif]) : []),
    ...(comment ? textChunk("comment", comment) : []),
    ...(xmp ? textChunk("XML:com.adobe.xmp", xmp) : []),
  ];
  return {
    file: new Blob(
      [...head, ...chunk("IDAT", stored(content.scanlines)), ...chunk("IEND", [])],
      TYPE,
    ),
    headSize: head.reduce((sum, part) => sum + part.length, 0),
  };
}

/** @param {Png} png */
export async function compressPng({ file, headSize }) {
  const end = file.size - CHUNK_HEAD - CHUNK_TAIL;
  const reader = file
    .slice(headSize + CHUNK_HEAD, end - CHUNK_TAIL)
    .stream()
    .pipeThrough(new DecompressionStream("deflate"))
    .pipeThrough(new CompressionStream("deflate"))
    .getReader();
  const chunks = [];
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    chunks.push(...chunk("IDAT", [piece.value]));
  }
  return new Blob([file.slice(0, headSize), ...chunks, file.slice(end)], TYPE);
}
