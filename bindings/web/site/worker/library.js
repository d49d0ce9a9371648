// libjscc for JavaScript. Its files, pictures and receivers are addresses, and a status other than
// JSCC_OK becomes a LibraryError.

import { makePng } from "../png.js";
import { Host } from "./host.js";

/** @typedef {import("../png.js").Bytes} Bytes */
/** @typedef {Record<string, (...values: (number | bigint)[]) => number>} Functions */
/** @typedef {number | bigint | string | Uint8Array} Argument */

export const NOT_JSCC = 3;
const NO_MEMORY = 2;
const ERROR_SIZE = 256;
const RESULT_SIZE = 8;
// Of the 4 GiB that 32 bits reach. A picture that needs more is refused before the work starts.
const MAX_MEMORY = "3Gi";

export class LibraryError extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export class Library {
  #host = new Host();
  #c;
  #error;
  /** Room for the two results that a function may give through pointers. */
  #results;
  #settings;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    const { exports } = new WebAssembly.Instance(module, this.#host.importsFor(module));
    this.#host.memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    this.#c = /** @type {Functions} */ (exports);
    this.#c._initialize();
    this.#error = this.#allocate(ERROR_SIZE);
    this.#results = [this.#allocate(RESULT_SIZE), this.#allocate(RESULT_SIZE)];
    this.#settings = this.#c.jscc_settings_new();
    this.#c.web_report_progress(this.#settings);
    this.set("max-memory", MAX_MEMORY);
  }

  /** @param {number} size */
  #allocate(size) {
    const address = this.#c.malloc(size + 1);
    if (address === 0) {
      throw new LibraryError(NO_MEMORY, "it is too large for the memory that is available");
    }
    return address;
  }

  /** @param {Uint8Array} bytes */
  #copy(bytes) {
    const address = this.#allocate(bytes.length);
    this.#host.view(address).set(bytes);
    return address;
  }

  /**
   * Calls a function that ends in a jscc_error. Text and bytes are lent to it as pointers.
   * @param {string} name
   * @param {Argument[]} values
   */
  #call(name, ...values) {
    /** @type {number[]} */
    const lent = [];
    const passed = values.map((value) => {
      if (typeof value === "number" || typeof value === "bigint") {
        return value;
      }
      lent.push(
        this.#copy(typeof value === "string" ? new TextEncoder().encode(`${value}\0`) : value),
      );
      return lent[lent.length - 1];
    });
    const status = this.#c[name](...passed, this.#error);
    lent.forEach((address) => this.#c.free(address));
    if (status !== 0) {
      throw new LibraryError(status, this.#host.text(this.#error));
    }
  }

  /** @param {0 | 1} which */
  #result(which) {
    return new DataView(this.#host.view(this.#results[which], RESULT_SIZE).slice().buffer);
  }

  /** @param {0 | 1} which */
  #word(which) {
    return this.#result(which).getUint32(0, true);
  }

  #takeBytes() {
    const bytes = this.#host.view(this.#word(0), this.#word(1)).slice();
    this.#c.jscc_free(this.#word(0));
    return bytes;
  }

  /**
   * @param {string} name
   * @param {string} value
   */
  set(name, value) {
    this.#call("jscc_settings_set", this.#settings, name, value);
  }

  /** @param {(done: number) => void} listener */
  followProgress(listener) {
    this.#host.onProgress = listener;
  }

  /** @param {Bytes} start */
  hasSignature(start) {
    const address = this.#copy(start);
    const answer = this.#c.jscc_has_signature(address, start.length) !== 0;
    this.#c.free(address);
    return answer;
  }

  /** @param {Bytes} bytes */
  read(bytes) {
    this.#call("jscc_file_read", bytes, bytes.length, this.#settings, this.#results[0]);
    return this.#word(0);
  }

  /** @param {number} file */
  write(file) {
    this.#call("jscc_file_write", file, ...this.#results);
    return this.#takeBytes();
  }

  /** @param {number} file */
  release(file) {
    this.#c.jscc_file_free(file);
  }

  /**
   * @param {number} file
   * @param {number} other
   */
  merge(file, other) {
    this.#call("jscc_file_merge", file, other);
  }

  /** @param {number} file */
  describe(file) {
    this.#c.web_describe_file(file);
    return /** @type {import("../facts.js").FileFacts} */ (this.#host.takeObject());
  }

  /**
   * @param {number} file
   * @returns {import("../facts.js").Decoded}
   */
  decode(file) {
    this.#call("jscc_decode", file, this.#settings, ...this.#results);
    const [picture, reportAddress] = [this.#word(0), this.#word(1)];
    this.#c.web_describe_report(reportAddress);
    this.#c.jscc_report_free(reportAddress);
    const report = /** @type {import("../facts.js").Report} */ (this.#host.takeObject());
    const hasRoom = this.#c.web_describe_png(picture) !== 0;
    this.#c.jscc_picture_free(picture);
    const content = /** @type {import("../png.js").PngContent} */ (this.#host.takeObject());
    if (!hasRoom) {
      throw new LibraryError(NO_MEMORY, "out of memory");
    }
    return { report, png: makePng(content), leftOut: content.leftOut };
  }

  /**
   * @param {(file: number, arrival: import("../facts.js").Arrival) => void} onPicture
   * @param {(scrap: Bytes) => void} onScrap
   */
  receiver(onPicture, onScrap) {
    this.#host.onScrap = onScrap;
    this.#host.onFound = (file) =>
      onPicture(file, /** @type {import("../facts.js").Arrival} */ (this.#host.takeObject()));
    this.#call("web_receiver_new", this.#settings, this.#results[0]);
    const receiver = this.#word(0);
    return {
      expect: (/** @type {number} */ file) => this.#call("jscc_receiver_expect", receiver, file),
      addScrap: (/** @type {Bytes} */ scrap) =>
        this.#call("jscc_receiver_add_scrap", receiver, scrap, scrap.length),
      begin: () => this.#call("jscc_receiver_begin", receiver, 0),
      push: (/** @type {Bytes} */ bytes) =>
        this.#call("jscc_receiver_push", receiver, bytes, bytes.length),
      finish: () => this.#call("jscc_receiver_finish", receiver),
      trouble: (/** @type {number} */ capture) => {
        const text = this.#c.jscc_receiver_trouble(receiver, capture);
        return text !== 0 ? this.#host.text(text) : null;
      },
      release: () => this.#c.jscc_receiver_free(receiver),
    };
  }

  /**
   * The one picture of a capture.
   * @param {Bytes} capture
   */
  receiveOne(capture) {
    this.#call("jscc_receive_bytes", capture, capture.length, 0, this.#settings, this.#results[0]);
    return this.#word(0);
  }

  /** @param {ImageData} opaque */
  encode({ width, height, data }) {
    this.#call("jscc_picture_new", width, height, 3, 8, this.#settings, this.#results[0]);
    const picture = this.#word(0);
    const samples = this.#host.view(this.#c.web_samples(picture), 3 * width * height);
    for (let pixel = 0; pixel < width * height; pixel++) {
      for (let colour = 0; colour < 3; colour++) {
        samples[3 * pixel + colour] = data[4 * pixel + colour];
      }
    }
    try {
      this.#call("jscc_encode", picture, this.#settings, this.#results[0]);
    } finally {
      this.#c.jscc_picture_free(picture);
    }
    return this.#word(0);
  }

  /** @param {number} file */
  transmit(file) {
    this.#call("jscc_transmit_bytes", file, 0, this.#settings, ...this.#results);
    return this.#takeBytes();
  }

  /** @param {string} channel */
  capacity(channel) {
    this.#call("jscc_channel_capacity", channel, this.#results[0]);
    return this.#result(0).getFloat64(0, true);
  }

  /**
   * Bytes with a one for each bit that the channel flips.
   * @param {number} size
   * @param {string} channel
   * @param {number} seed
   */
  errors(size, channel, seed) {
    const address = this.#copy(new Uint8Array(size));
    this.#call("jscc_channel_apply_raw", address, size, channel, BigInt(seed));
    const errors = this.#host.view(address, size).slice();
    this.#c.free(address);
    return errors;
  }
}
