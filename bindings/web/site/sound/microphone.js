// A microphone or another input, with nothing done to its sound.

import { canReadTrack, readTrack } from "./track-reader.js";

const SPECTRUM_SIZE = 4096;
const NO_PROCESSING = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

export class Microphone {
  #track;
  #context;
  /** @type {AudioWorkletNode | undefined} */
  #tap;
  /** Brings pieces of sound, and then null. */
  port;
  analyser;

  /**
   * @param {string} deviceId Empty for the system's choice.
   * @returns {Promise<Microphone>}
   */
  static async open(deviceId) {
    const stream = await navigator.mediaDevices.getUserMedia({
      audio: { ...NO_PROCESSING, ...(deviceId !== "" ? { deviceId: { exact: deviceId } } : {}) },
    });
    const context = new AudioContext({ latencyHint: "playback" });
    try {
      if (!canReadTrack) {
        await context.audioWorklet.addModule(new URL("tap.js", import.meta.url));
      }
      return new Microphone(stream, context);
    } catch (failure) {
      stream.getTracks().forEach((track) => track.stop());
      await context.close();
      throw failure;
    }
  }

  /**
   * @param {MediaStream} stream
   * @param {AudioContext} context
   */
  constructor(stream, context) {
    this.#track = stream.getAudioTracks()[0];
    this.#context = context;
    this.analyser = new AnalyserNode(context, { fftSize: SPECTRUM_SIZE, smoothingTimeConstant: 0 });
    context.createMediaStreamSource(stream).connect(this.analyser);
    const { port1, port2 } = new MessageChannel();
    this.port = port2;
    if (canReadTrack) {
      void readTrack(this.#track, port1);
    } else {
      this.#connectTap(port1);
    }
    // A telephone call, for one, suspends it.
    context.onstatechange = () => context.state === "closed" || context.resume().catch(() => {});
  }

  /** @param {MessagePort} listener */
  #connectTap(listener) {
    // Stereo is mixed down, so a radio may be on either side.
    this.#tap = new AudioWorkletNode(this.#context, "tap", {
      channelCount: 1,
      channelCountMode: "explicit",
    });
    this.#tap.port.postMessage(listener, [listener]);
    // The tap's output is silent. Not every browser runs a node that leads nowhere.
    this.analyser.connect(this.#tap).connect(this.#context.destination);
  }

  /** Whether the browser treats the sound as speech, although it was asked not to. */
  get isProcessed() {
    const { echoCancellation, noiseSuppression, autoGainControl } = this.#track.getSettings();
    return Boolean(echoCancellation || noiseSuppression || autoGainControl);
  }

  /** @param {() => void} listener For when it is unplugged, or its permission is taken back. */
  set onLost(listener) {
    this.#track.onended = listener;
  }

  /** Sends what is left of the sound, and its end. */
  end() {
    this.#tap?.port.postMessage(null);
    this.#track.stop();
  }

  /** Once the listener has had the end. */
  async close() {
    this.#track.stop();
    await this.#context.close();
  }
}
