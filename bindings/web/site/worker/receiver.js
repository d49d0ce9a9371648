// A jscc_receiver. An exception must not pass through the library, so its callbacks only note what
// comes out, and the caller takes that afterwards.

import { LibraryError, NOT_JSCC } from "./calls.js";

/** @typedef {import("../facts.js").Arrival} Arrival */
/** @typedef {import("../facts.js").Bytes} Bytes */

/**
 * FNV-1a, with the length. Equal evidence gives equal bytes, and so is kept once.
 * @param {Bytes} scrap
 */
export function keyOf(scrap) {
  const hash = scrap.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return [hash >>> 0, scrap.length].map((word) => word.toString(16).padStart(8, "0")).join("");
}

export class Receiver {
  #library;
  #calls;
  #address;
  /** @type {{file: number, arrival: Arrival}[]} */
  #found = [];
  /** @type {Bytes[]} */
  #scraps = [];

  /**
   * @param {import("./library.js").Library} library
   * @param {import("./calls.js").Calls} calls
   * @param {number} settings
   */
  constructor(library, calls, settings) {
    this.#library = library;
    this.#calls = calls;
    calls.host.onScrap = (scrap) => this.#scraps.push(scrap);
    calls.host.onFound = (file) =>
      this.#found.push({ file, arrival: /** @type {Arrival} */ (calls.host.takeObject()) });
    calls.call("web_receiver_new", settings, calls.results[0]);
    this.#address = calls.word(0);
  }

  /**
   * What is kept only helps, so an item that cannot be read is passed over.
   * @param {import("../facts.js").Known} known
   */
  async recall({ pictures, scraps }) {
    for (const jscc of pictures) {
      try {
        const file = this.#library.read(new Uint8Array(await jscc.arrayBuffer()));
        this.#calls.call("jscc_receiver_expect", this.#address, file);
        this.#library.release(file);
      } catch {
        continue;
      }
    }
    for (const { file } of scraps) {
      this.addScrap(new Uint8Array(await file.arrayBuffer().catch(() => new ArrayBuffer(0))));
    }
  }

  /**
   * @param {Bytes} bytes
   * @returns {boolean} Whether they are a scrap.
   */
  addScrap(bytes) {
    try {
      this.#calls.call("jscc_receiver_add_scrap", this.#address, bytes, bytes.length);
      return true;
    } catch (failure) {
      if (failure instanceof LibraryError && failure.status === NOT_JSCC) {
        return false;
      }
      throw failure;
    }
  }

  /** @param {Record<string, string>} air */
  begin(air) {
    this.#calls.withAirOptions(air, (options) =>
      this.#calls.call("jscc_receiver_begin", this.#address, options),
    );
  }

  /** @param {Bytes} bytes */
  push(bytes) {
    this.#calls.call("jscc_receiver_push", this.#address, bytes, bytes.length);
  }

  /**
   * @param {import("../facts.js").Samples} samples
   * @param {number} rate
   */
  pushSound(samples, rate) {
    this.#calls.call("jscc_receiver_push_sound", this.#address, samples, samples.length, rate);
  }

  /** @param {number} time In milliseconds since 1970. */
  setTime(time) {
    this.#calls.c.jscc_receiver_set_time(this.#address, BigInt(time));
  }

  peek() {
    this.#calls.call("jscc_receiver_peek", this.#address);
  }

  /**
   * A peek that also gives all the scraps that takeScraps() would if the capture ended here.
   * @param {string} source
   */
  peekWithScraps(source) {
    const handedOut = [...this.#scraps];
    this.#calls.call("jscc_receiver_peek_with_scraps", this.#address);
    const scraps = this.takeScraps(source);
    this.#scraps = handedOut;
    return scraps;
  }

  finish() {
    this.#calls.call("jscc_receiver_finish", this.#address);
  }

  /** After finishing: why the capture gave no picture, or not all that it holds. */
  trouble() {
    const text = this.#calls.c.jscc_receiver_trouble(this.#address, 0);
    return text !== 0 ? this.#calls.host.text(text) : "";
  }

  /** The pictures that have come out since the last call. */
  takeFound() {
    return this.#found
      .splice(0)
      .map(({ file, arrival }) => ({ find: this.#library.toFind(file), arrival }));
  }

  /**
   * @param {string} source
   * @returns {import("../facts.js").Scrap[]}
   */
  takeScraps(source) {
    return this.#scraps
      .splice(0)
      .map((bytes) => ({ key: keyOf(bytes), keptAt: Date.now(), source, file: new Blob([bytes]) }));
  }
}
