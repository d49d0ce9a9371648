// Runs on the browser's audio thread, and sends the microphone's sound straight to the worker that
// listens. A busy page then delays none of it.

const PIECE = 4096;

class Tap extends AudioWorkletProcessor {
  /** @type {MessagePort | null} */
  #listener = null;
  #piece = new Float32Array(PIECE);
  #filled = 0;

  constructor() {
    super();
    // The page sends the port to the listener, and null at the end.
    this.port.onmessage = (/** @type {MessageEvent<MessagePort | null>} */ { data }) => {
      this.#send();
      this.#listener?.postMessage(null);
      this.#listener = data;
    };
  }

  #send() {
    const samples = this.#piece.slice(0, this.#filled);
    this.#listener?.postMessage({ channels: [samples], rate: sampleRate }, [samples.buffer]);
    this.#filled = 0;
  }

  /** @param {Float32Array[][]} inputs */
  process([[samples = new Float32Array(0)]]) {
    if (this.#filled + samples.length > PIECE) {
      this.#send();
    }
    this.#piece.set(samples, this.#filled);
    this.#filled += samples.length;
    return true;
  }
}

registerProcessor("tap", Tap);

export {};
