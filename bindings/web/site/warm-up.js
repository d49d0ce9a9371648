import { Engine } from "./engine.js";
import { exampleCapture } from "./embedded.js";

/**
 * A browser optimises WebAssembly only once it has run, and all workers share the result. So this
 * decodes the example while the visitor is still looking for a file.
 * @param {WebAssembly.Module} module
 * @param {AbortSignal} realWork
 */
export async function warmUp(module, realWork) {
  const engine = new Engine(module);
  realWork.onabort = () => engine.stop();
  try {
    const capture = await exampleCapture();
    realWork.throwIfAborted();
    await engine.run("decodeCapture", capture);
  } catch {
    // It only saves time.
  }
  engine.stop();
}
