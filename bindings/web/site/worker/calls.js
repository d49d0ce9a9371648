// An instance of the WebAssembly module, and the passing of values to and from its functions.

import { Host } from "./host.js";

/** @typedef {Record<string, (...values: (number | bigint)[]) => number>} Functions */
/** @typedef {number | bigint | string | ArrayBufferView} Argument */

export const NOT_JSCC = 3;
export const NO_MEMORY = 2;
const ERROR_SIZE = 256;
const RESULT_SIZE = 8;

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

export class Calls {
  host = new Host();
  /** The module's functions. */
  c;
  /** Room for the two results that a function may give through pointers. */
  results;
  #error;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    const { exports } = new WebAssembly.Instance(module, this.host.importsFor(module));
    this.host.memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    this.c = /** @type {Functions} */ (exports);
    this.c._initialize();
    this.#error = this.#allocate(ERROR_SIZE);
    this.results = [this.#allocate(RESULT_SIZE), this.#allocate(RESULT_SIZE)];
  }

  /** @param {number} size */
  #allocate(size) {
    const address = this.c.malloc(size + 1);
    if (address === 0) {
      throw new LibraryError(NO_MEMORY, "it is too large for the memory that is available");
    }
    return address;
  }

  /**
   * Into the module's memory, to release with free().
   * @param {string | ArrayBufferView} value
   */
  copy(value) {
    const bytes =
      typeof value === "string"
        ? new TextEncoder().encode(`${value}\0`)
        : new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    const address = this.#allocate(bytes.length);
    this.host.view(address).set(bytes);
    return address;
  }

  /**
   * Calls a function that ends in a jscc_error. Text and arrays are lent to it as pointers.
   * @param {string} name
   * @param {Argument[]} values
   */
  call(name, ...values) {
    /** @type {number[]} */
    const lent = [];
    const passed = values.map((value) => {
      if (typeof value === "number" || typeof value === "bigint") {
        return value;
      }
      lent.push(this.copy(value));
      return lent[lent.length - 1];
    });
    const status = this.c[name](...passed, this.#error);
    lent.forEach((address) => this.c.free(address));
    if (status !== 0) {
      throw new LibraryError(status, this.host.text(this.#error));
    }
  }

  /**
   * Calls a function that changes its first argument in place, and gives the changed copy.
   * @param {string} name
   * @param {ArrayBufferView} array
   * @param {Argument[]} values
   */
  callOnCopy(name, array, ...values) {
    const address = this.copy(array);
    this.call(name, address, ...values);
    const changed = this.host.view(address, array.byteLength).slice();
    this.c.free(address);
    return changed.buffer;
  }

  /** @param {0 | 1} which */
  result(which) {
    return new DataView(this.host.view(this.results[which], RESULT_SIZE).slice().buffer);
  }

  /** @param {0 | 1} which */
  word(which) {
    return this.result(which).getUint32(0, true);
  }

  /** The array whose address and length are the two results. */
  takeBytes(elementSize = 1) {
    const bytes = this.host.view(this.word(0), elementSize * this.word(1)).slice();
    this.c.jscc_free(this.word(0));
    return bytes;
  }

  /**
   * Lends a jscc_air_options with these values.
   * @param {Record<string, string>} values
   * @param {(options: number) => void} use
   */
  withAirOptions(values, use) {
    const options = this.c.jscc_air_options_new();
    try {
      for (const [name, value] of Object.entries(values)) {
        this.call("jscc_air_options_set", options, name, value);
      }
      use(options);
    } finally {
      this.c.jscc_air_options_free(options);
    }
  }
}
