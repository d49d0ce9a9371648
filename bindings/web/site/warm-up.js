import { exampleCapture } from "./embedded.js";
import { Engine } from "./engine.js";

/**
 * A browser optimises WebAssembly only once it has run, and all workers share the result. So this
 * decodes the example while the visitor is still looking for a file.
 * @param {WebAssembly.Module} module
 * @param {AbortSignal} realWork
 */
export async function warmUp(module, realWork) {
  const engine = new Engine(module);
  realWork.onabort = () => engine.stop("there is real work");
  try {
    const inputs = [await exampleCapture()];
    realWork.throwIfAborted();
    await engine.run("receive", { inputs, known: [], scraps: [] }, () => {});
  } catch {
    // It only saves time.
  }
  engine.stop("it has finished");
}
