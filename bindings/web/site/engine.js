// The page's side of a worker. A worker remembers nothing between jobs, so ending one loses nothing
// but the job.

import library from "./built/library.js";
import { unpack } from "./embedded.js";

/** @typedef {import("./worker/main.js").Jobs} Jobs */
/** @typedef {import("./worker/main.js").Reply} Reply */

/** Fails in a browser without WebAssembly, or without its SIMD. */
export async function compileLibrary() {
  return WebAssembly.compile(await unpack(library));
}

// A worker from a blob is bound by the page's content security policy, and one from a file is not.
// Firefox takes such a worker's modules from the service worker only if the import is dynamic.
const STARTER = `
  const loading = import(${JSON.stringify(new URL("worker/main.js", import.meta.url))});
  loading.catch(() => {});
  onmessage = ({ data }) => loading.then((main) => main.carryOut(data), reportError);`;
const WORKER = URL.createObjectURL(new Blob([STARTER], { type: "text/javascript" }));

/** The failure of a job that was ended on purpose. */
export class Stopped extends Error {}

export class Engine {
  #module;
  #onJob;
  /** @type {Worker | null} */
  #worker = null;
  /** @type {((failure: Error) => void) | null} */
  #abandon = null;

  /**
   * @param {WebAssembly.Module} module
   * @param {() => void} [onJob]
   */
  constructor(module, onJob) {
    this.#module = module;
    this.#onJob = onJob;
  }

  start() {
    if (this.#worker === null) {
      this.#worker = new Worker(WORKER, { type: "module" });
      this.#worker.onerror = () =>
        this.stop(new Error("the decoder could not be started; reload the page"));
    }
    return this.#worker;
  }

  /** Ends the worker, and fails its job. */
  stop(failure = new Stopped("it was stopped")) {
    this.#worker?.terminate();
    this.#worker = null;
    this.#abandon?.(failure);
  }

  /**
   * One job at a time.
   * @template {keyof Jobs} Name
   * @param {Name} name
   * @param {Parameters<Jobs[Name]>[1]} input
   * @param {import("./facts.js").Tell} [tell]
   * @param {Transferable[]} [transfer] What of the input is moved to the worker.
   * @returns {Promise<Awaited<ReturnType<Jobs[Name]>>>}
   */
  run(name, input, tell = () => {}, transfer = []) {
    this.#onJob?.();
    const worker = this.start();
    return new Promise((resolve, reject) => {
      this.#abandon = reject;
      worker.onmessage = (/** @type {MessageEvent<Reply>} */ { data }) => {
        if (data.kind === "result") {
          resolve(/** @type {Awaited<ReturnType<Jobs[Name]>>} */ (data.result));
        } else if (data.kind === "failure") {
          reject(new Error(data.cause));
        } else {
          tell(data);
        }
      };
      worker.postMessage({ module: this.#module, name, input }, transfer);
    });
  }
}
