// Turns a picture into the sound for a voice radio, and then tries that sound on simulated ones.

import { announce } from "./progress.js";
import { passRadio, RADIO_RATE } from "./voice-trial.js";

/**
 * @typedef {object} Order
 * @property {ImageData} pixels
 * @property {number} seconds
 * @property {number} weakest The SNR to plan for, in dB.
 * @property {string} sender Or empty.
 * @property {number} leadIn In seconds.
 * @property {boolean} hasMorse
 */

// What `jscc transmit` writes, and what most sound cards run at.
const RATE = 48000;
const WAV_BYTES_A_SECOND = 2 * RATE;
const STRONG_SNR = 20;

/**
 * Tells of the sound as soon as it is made.
 * @param {import("./library.js").Library} library
 * @param {Order} order
 * @param {import("../facts.js").Tell} tell
 * @returns {Promise<{weak: Blob | null, strong: Blob | null}>} What a receiver gets.
 */
export async function send(library, { pixels, seconds, weakest, sender, leadIn, hasMorse }, tell) {
  library.set({ seconds: String(seconds), channel: `voice:${weakest}` });
  library.set(sender !== "" ? { sender } : {});
  library.followProgress(announce(tell, "Making the sound"));
  const file = library.encode(pixels);
  library.followProgress(() => {});
  const bytes = library.transmit(file, {
    format: "wav",
    "sample-rate": String(RATE),
    "lead-in": String(leadIn),
    ...(hasMorse && sender !== "" ? { morse: "true" } : {}),
  });
  const wav = new Blob([bytes], { type: "audio/wav" });
  tell({ kind: "sound", wav, seconds: bytes.length / WAV_BYTES_A_SECOND });

  const samples = library.transmitSound(file, RADIO_RATE);
  const tryAt = (/** @type {number} */ snr) =>
    passRadio(library, samples, snr, 1).decoded?.png.file ?? null;
  return { weak: tryAt(weakest), strong: tryAt(STRONG_SNR) };
}
