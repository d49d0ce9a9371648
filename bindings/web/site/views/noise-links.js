// The two links that a photograph can be tried on. Each encodes it once, and then passes it through
// any amount of noise.

import * as words from "./words.js";

/** @typedef {import("../engine.js").Engine} Engine */
/** @typedef {import("../facts.js").Tell} Tell */

/**
 * @typedef {object} Result
 * @property {Record<string, import("../worker/judge.js").Outcome>} panels By their classes.
 * @property {string} summary
 * @property {Blob} [wav] What the receiver heard.
 */

/** @typedef {(noise: number, seed: number) => Promise<Result>} Trial */

/**
 * @typedef {object} Link
 * @property {number[]} stops Of the slider, from the least noise to the most.
 * @property {number} planned The stop that the picture is encoded for.
 * @property {number} mostPixels At which the slider is still quick.
 * @property {(noise: number) => string} describe
 * @property {(engine: Engine, original: ImageData, rate: number, tell: Tell) => Promise<Trial>} send
 */

const VOICE_SECONDS = 20;

/** @type {Link} */
const voice = {
  stops: [30, 25, 20, 15, 12, 9, 6, 3, 0, -1, -2, -3, -4, -5, -6, -8],
  planned: 0,
  mostPixels: 320 * 240,
  describe: (snr) => `a ${words.strength(snr)} signal, ${words.signed(snr)} dB`,
  async send(engine, original, _, tell) {
    const sent = await engine.run("sendVoice", { original, seconds: VOICE_SECONDS }, tell);
    const summary = `${original.width} × ${original.height} pixels in ${VOICE_SECONDS} seconds of sound.`;
    return async (snr, seed) => {
      const { wav, jscc } = await engine.run("hearVoice", { sent, snr, seed });
      return { panels: { jscc }, summary, wav };
    };
  },
};

/** @type {Link} */
const data = {
  // In percent of the bits. The first few are where bare JPEG fails.
  stops: [0, 0.001, 0.01, 0.1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 16, 18, 20, 25],
  planned: 5,
  mostPixels: 480 * 480,
  describe: (percent) => `${percent}% of the bits flipped`,
  async send(engine, original, rate, tell) {
    const sent = await engine.run("sendData", { original, rate }, tell);
    const size = `${original.width} × ${original.height} pixels in ${words.counted(sent.stream.length, "byte")}`;
    const bits = words.whole(8 * sent.stream.length);
    return async (percent, seed) => {
      const job = { sent, errorRate: Number(`${percent}e-2`), seed };
      const { flipped, ...panels } = await engine.run("hearData", job);
      return { panels, summary: `${size}. ${words.whole(flipped)} of ${bits} bits were flipped.` };
    };
  },
};

/** @type {Record<string, Link>} */
export const LINKS = { voice, data };
