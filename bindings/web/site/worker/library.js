// libjscc for JavaScript. Its files are addresses, and a status other than JSCC_OK becomes a
// LibraryError.

import { makePng } from "../png.js";
import { Calls, LibraryError, NO_MEMORY } from "./calls.js";
import { Receiver } from "./receiver.js";

/** @typedef {import("../facts.js").Bytes} Bytes */
/** @typedef {import("../facts.js").Samples} Samples */

// Of the 4 GiB that 32 bits reach. A picture that needs more is refused before the work starts.
const MAX_MEMORY = "3Gi";

export class Library {
  #calls;
  #settings;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.#calls = new Calls(module);
    this.#settings = this.#calls.c.jscc_settings_new();
    this.#calls.c.web_report_progress(this.#settings);
    this.set({ "max-memory": MAX_MEMORY });
  }

  /** @param {Record<string, string>} settings */
  set(settings) {
    for (const [name, value] of Object.entries(settings)) {
      this.#calls.call("jscc_settings_set", this.#settings, name, value);
    }
  }

  /** @param {(done: number) => void} listener */
  followProgress(listener) {
    this.#calls.host.onProgress = listener;
  }

  /** @param {Bytes} start */
  hasSignature(start) {
    const { c } = this.#calls;
    const address = this.#calls.copy(start);
    const answer = c.jscc_has_signature(address, start.length) !== 0;
    c.free(address);
    return answer;
  }

  /** @param {Bytes} bytes */
  read(bytes) {
    const calls = this.#calls;
    calls.call("jscc_file_read", bytes, bytes.length, this.#settings, calls.results[0]);
    return calls.word(0);
  }

  /** @param {number} file */
  write(file) {
    this.#calls.call("jscc_file_write", file, ...this.#calls.results);
    return this.#calls.takeBytes();
  }

  /** @param {number} file */
  release(file) {
    this.#calls.c.jscc_file_free(file);
  }

  /**
   * Releases the file.
   * @param {number} file
   * @returns {import("../facts.js").Find}
   */
  toFind(file) {
    const identity = this.#calls.host.text(this.#calls.c.web_identity(file));
    const jscc = this.write(file);
    this.release(file);
    return { identity, jscc };
  }

  /**
   * @param {number} file
   * @param {number} other
   */
  merge(file, other) {
    this.#calls.call("jscc_file_merge", file, other);
  }

  /**
   * @param {number} file
   * @param {number} other
   */
  withdraw(file, other) {
    this.#calls.c.jscc_file_withdraw(file, other);
  }

  /** @param {number} file */
  describe(file) {
    this.#calls.c.web_describe_file(file);
    return /** @type {import("../facts.js").FileFacts} */ (this.#calls.host.takeObject());
  }

  /**
   * @param {number} file
   * @returns {import("../facts.js").Decoded}
   */
  decode(file) {
    const calls = this.#calls;
    const { c, host } = calls;
    calls.call("jscc_decode", file, this.#settings, ...calls.results);
    const [picture, reportAddress] = [calls.word(0), calls.word(1)];
    c.web_describe_report(reportAddress);
    c.jscc_report_free(reportAddress);
    const report = /** @type {import("../facts.js").Report} */ (host.takeObject());
    const hasRoom = c.web_describe_png(picture) !== 0;
    c.jscc_picture_free(picture);
    const content = /** @type {import("../png.js").PngContent} */ (host.takeObject());
    if (!hasRoom) {
      throw new LibraryError(NO_MEMORY, "out of memory");
    }
    return { report, png: makePng(content), leftOut: content.leftOut };
  }

  receiver() {
    return new Receiver(this, this.#calls, this.#settings);
  }

  /**
   * The one picture of a capture.
   * @param {Bytes} capture
   */
  receiveOne(capture) {
    const calls = this.#calls;
    calls.call("jscc_receive_bytes", capture, capture.length, 0, this.#settings, calls.results[0]);
    return calls.word(0);
  }

  /** @param {ImageData} opaque */
  encode({ width, height, data }) {
    const calls = this.#calls;
    calls.call("jscc_picture_new", width, height, 3, 8, this.#settings, calls.results[0]);
    const picture = calls.word(0);
    const samples = calls.host.view(calls.c.web_samples(picture), 3 * width * height);
    for (let pixel = 0; pixel < width * height; pixel++) {
      for (let colour = 0; colour < 3; colour++) {
        samples[3 * pixel + colour] = data[4 * pixel + colour];
      }
    }
    try {
      calls.call("jscc_encode", picture, this.#settings, calls.results[0]);
    } finally {
      calls.c.jscc_picture_free(picture);
    }
    return calls.word(0);
  }

  /**
   * @param {number} file
   * @param {Record<string, string>} air
   */
  transmit(file, air = {}) {
    const calls = this.#calls;
    calls.withAirOptions(air, (options) =>
      calls.call("jscc_transmit_bytes", file, options, this.#settings, ...calls.results),
    );
    return calls.takeBytes();
  }

  /**
   * @param {number} file
   * @param {number} rate
   */
  transmitSound(file, rate) {
    const calls = this.#calls;
    calls.withAirOptions({ "sample-rate": String(rate) }, (options) =>
      calls.call("jscc_transmit_sound", file, options, this.#settings, ...calls.results),
    );
    return new Float32Array(calls.takeBytes(Float32Array.BYTES_PER_ELEMENT).buffer);
  }

  /** @param {string} channel */
  capacity(channel) {
    this.#calls.call("jscc_channel_capacity", channel, this.#calls.results[0]);
    return this.#calls.result(0).getFloat64(0, true);
  }

  /**
   * Bytes with a one for each bit that the channel flips.
   * @param {number} size
   * @param {string} channel
   * @param {number} seed
   */
  errors(size, channel, seed) {
    const zeros = new Uint8Array(size);
    return new Uint8Array(
      this.#calls.callOnCopy("jscc_channel_apply_raw", zeros, size, channel, BigInt(seed)),
    );
  }

  /**
   * @param {Samples} samples
   * @param {number} rate
   * @param {string} channel
   * @param {number} seed
   */
  passSound(samples, rate, channel, seed) {
    const values = [samples.length, rate, channel, BigInt(seed)];
    return new Float32Array(this.#calls.callOnCopy("jscc_channel_apply_sound", samples, ...values));
  }
}
