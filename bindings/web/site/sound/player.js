// Plays a sound file from its start to its end, or until it is stopped.

export class Player {
  #audio = new Audio();

  static get canChooseOutput() {
    return "setSinkId" in HTMLMediaElement.prototype && "mediaDevices" in navigator;
  }

  /** @param {number} volume From 0 to 1. */
  set volume(volume) {
    this.#audio.volume = volume;
  }

  /** @param {string} deviceId Empty for the system's choice. */
  async chooseOutput(deviceId) {
    if (Player.canChooseOutput && this.#audio.sinkId !== deviceId) {
      await this.#audio.setSinkId(deviceId);
    }
  }

  /**
   * @param {Blob} file
   * @param {AbortSignal} stop
   * @param {(seconds: number) => void} onProgress
   * @returns {Promise<boolean>} Whether it reached its end.
   */
  async play(file, stop, onProgress) {
    const audio = this.#audio;
    if (stop.aborted) {
      return false;
    }
    const url = URL.createObjectURL(file);
    try {
      return await new Promise((resolve, reject) => {
        stop.addEventListener("abort", () => resolve(false));
        // A pause from the system's own controls is a stop too: a transmission cannot wait.
        audio.onpause = () => resolve(audio.ended);
        audio.onerror = () => reject(new Error(audio.error?.message));
        audio.ontimeupdate = () => onProgress(audio.currentTime);
        audio.src = url;
        audio.play().catch(reject);
      });
    } finally {
      audio.onpause = audio.onerror = audio.ontimeupdate = null;
      audio.removeAttribute("src");
      audio.load();
      URL.revokeObjectURL(url);
    }
  }
}
