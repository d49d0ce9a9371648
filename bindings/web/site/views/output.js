// Where the sound for a radio goes, and how loud.

import { Player } from "../sound/player.js";
import { adviceOn, DeviceChoice } from "./devices.js";
import { field, find, part, say } from "./dom.js";
import * as words from "./words.js";

export class Output {
  #view;
  #device;
  #player = new Player();

  /** @param {HTMLElement} view */
  constructor(view) {
    this.#view = view;
    this.#device = new DeviceChoice(find(view, "select", HTMLSelectElement), "audiooutput");
    part(view, ".outputs").hidden = !Player.canChooseOutput;
    part(view, ".find-outputs").onclick = () => this.#findOutputs();
    field(view, "level").addEventListener("input", () => this.#setLevel());
    this.#setLevel();
  }

  #setLevel() {
    const slider = field(this.#view, "level");
    const text = slider.value === "0" ? "full" : `${words.signed(slider.valueAsNumber)} dB`;
    slider.setAttribute("aria-valuetext", text);
    say(part(this.#view, ".level-value"), text);
    this.#player.volume = 10 ** (slider.valueAsNumber / 20);
  }

  async #findOutputs() {
    const note = part(this.#view, ".outputs [role=status]");
    try {
      await this.#device.askForNames();
      say(note, "");
    } catch (failure) {
      const refusal = `The outputs are listed only with the microphone’s permission. ${adviceOn(failure, "microphone")}`;
      say(note, navigator.mediaDevices.selectAudioOutput ? "No output was chosen." : refusal);
    }
  }

  /** @type {Player["play"]} */
  async play(file, stop, onProgress) {
    try {
      await this.#player.chooseOutput(await this.#device.id());
    } catch {
      find(this.#view, "details", HTMLDetailsElement).open = true;
      throw new Error("the chosen output is not there. Plug it in, or choose another");
    }
    return this.#player.play(file, stop, onProgress);
  }
}
