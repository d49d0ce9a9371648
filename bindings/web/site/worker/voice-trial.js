// One photograph sent as sound through a simulated voice radio.

import { judgeJscc } from "./judge.js";
import { announce } from "./progress.js";
import { makeWav } from "./wav.js";

/** @typedef {import("./library.js").Library} Library */
/** @typedef {import("../facts.js").Samples} Samples */
/** @typedef {{original: ImageData, samples: Samples}} SentVoice */

export const RADIO_RATE = 8000;

/**
 * @param {Library} library
 * @param {Samples} sent
 * @param {number} snr
 * @param {number} seed
 */
export function passRadio(library, sent, snr, seed) {
  const heard = library.passSound(sent, RADIO_RATE, `voice:${snr}`, seed);
  const receiver = library.receiver();
  receiver.pushSound(heard, RADIO_RATE);
  receiver.finish();
  const found = receiver.takeFound().at(0);
  return { heard, decoded: found ? library.decode(library.read(found.find.jscc)) : null };
}

/**
 * @param {Library} library
 * @param {{original: ImageData, seconds: number}} job
 * @param {import("../facts.js").Tell} tell
 * @returns {Promise<SentVoice>}
 */
export async function sendVoice(library, { original, seconds }, tell) {
  library.set({ seconds: String(seconds) });
  library.followProgress(announce(tell, "Making the sound"));
  return { original, samples: library.transmitSound(library.encode(original), RADIO_RATE) };
}

/**
 * @param {Library} library
 * @param {{sent: SentVoice, snr: number, seed: number}} job
 */
export async function hearVoice(library, { sent, snr, seed }) {
  const { heard, decoded } = passRadio(library, sent.samples, snr, seed);
  return {
    wav: makeWav({ channels: [heard], rate: RADIO_RATE }),
    jscc: await judgeJscc(decoded, sent.original),
  };
}
