// Runs each job on a new instance of the library, whose memory goes back to the browser after it.

import { causeOf } from "../failure.js";
import { hearData, sendData } from "./data-trial.js";
import { improve } from "./improve.js";
import { Library } from "./library.js";
import { listen } from "./listen.js";
import { decodeCapture, read, readSound } from "./read.js";
import { send } from "./send.js";
import { hearVoice, sendVoice } from "./voice-trial.js";

const JOBS = {
  read,
  readSound,
  decodeCapture,
  improve,
  listen,
  send,
  sendData,
  hearData,
  sendVoice,
  hearVoice,
};

/** @typedef {typeof JOBS} Jobs */
/**
 * @typedef {import("../facts.js").News | {kind: "result", result: unknown} |
 *   {kind: "failure", cause: string}} Reply
 */
/** @typedef {{module: WebAssembly.Module, name: keyof Jobs, input: never}} Order */

/** @param {Reply} message */
function reply(message) {
  postMessage(message);
}

/** @param {Order} order */
export async function carryOut({ module, name, input }) {
  try {
    const result = await JOBS[name](new Library(module), input, reply);
    reply({ kind: "result", result });
  } catch (failure) {
    reply({ kind: "failure", cause: causeOf(failure) });
  }
}
