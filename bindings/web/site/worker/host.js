// The functions that the library imports: those of wasm/web.h, and the C library's system calls.

const WASI_NOT_SUPPORTED = 58;

export class Host {
  /** @type {WebAssembly.Memory | null} */
  memory = null;
  /** @type {(done: number) => void} */
  onProgress = () => {};
  /** @type {(file: number) => void} */
  onFound = () => {};
  /** @type {(scrap: Uint8Array<ArrayBuffer>) => void} */
  onScrap = () => {};
  /**
   * The object that is being described, and those within it that are still open.
   * @type {(Record<string, unknown> | unknown[])[]}
   */
  #open = [{}];

  /**
   * Valid until the library next runs. Addresses and sizes come as signed numbers.
   * @param {number} address
   * @param {number} [size]
   */
  view(address, size) {
    const { buffer } = /** @type {WebAssembly.Memory} */ (this.memory);
    return new Uint8Array(buffer, address >>> 0, size === undefined ? undefined : size >>> 0);
  }

  /** @param {number} address */
  text(address) {
    const rest = this.view(address);
    return new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)));
  }

  /** @returns {unknown} What has been described since the last call. */
  takeObject() {
    return this.#open.splice(0, this.#open.length, {})[0];
  }

  /**
   * @param {number} key
   * @param {unknown} value
   */
  #add(key, value) {
    const parent = this.#open[this.#open.length - 1];
    if (Array.isArray(parent)) {
      parent.push(value);
    } else {
      parent[this.text(key)] = value;
    }
  }

  /**
   * @param {number} key
   * @param {Record<string, unknown> | unknown[]} container
   */
  #begin(key, container) {
    this.#add(key, container);
    this.#open.push(container);
  }

  /** @param {WebAssembly.Module} module */
  importsFor(module) {
    /** @type {Record<string, (...values: number[]) => unknown>} */
    const host = {
      object: (key) => this.#begin(key, {}),
      list: (key) => this.#begin(key, []),
      end: () => this.#open.pop(),
      flag: (key, value) => this.#add(key, value !== 0),
      number: (key, value) => this.#add(key, value),
      text: (key, address) => this.#add(key, this.text(address)),
      bytes: (key, address, size) => this.#add(key, this.view(address, size).slice()),
      progress: (done) => this.onProgress(done),
      found: (file) => this.onFound(file),
      scrap: (address, size) => this.onScrap(this.view(address, size).slice()),
    };
    // There are no files, and the environment is empty.
    /** @type {typeof host} */
    const system = {};
    for (const { name } of WebAssembly.Module.imports(module)) {
      system[name] = () => WASI_NOT_SUPPORTED;
    }
    system.environ_get = () => 0;
    system.environ_sizes_get = (count, size) => {
      this.view(count, 4).fill(0);
      this.view(size, 4).fill(0);
      return 0;
    };
    return { host, wasi_snapshot_preview1: system };
  }
}
