// The view that sends a picture as sound. The sound is made again after each change, so it is
// usually ready before Play is pressed.

import { whileAwake } from "../awake.js";
import { Stopped } from "../engine.js";
import { causeOf } from "../failure.js";
import { rememberInputs } from "../keep/preferences.js";
import { Activity } from "./activity.js";
import { takePhotograph } from "./camera.js";
import { Composer } from "./composer.js";
import { adviceOn } from "./devices.js";
import { chosen, field, find, offerChoice, part, save, say, showImage } from "./dom.js";
import { Output } from "./output.js";
import { ALPHA_NOTE, examplePhotograph, openPhotograph, refusalOf } from "./photograph.js";
import * as words from "./words.js";

/** @typedef {{wav: Blob, seconds: number}} Sound */

// Typing and dragging count as one change until they pause for so long.
const SETTLING_MILLISECONDS = 350;

export class SendView {
  #view;
  #engine;
  #activity;
  #composer;
  #output;
  #timer = 0;
  /** @type {Promise<Sound | null> | null} Null after a change, and of null if it cannot be made. */
  #sound = null;
  /** @type {AbortController | null} While it plays. */
  #playing = null;

  /**
   * @param {HTMLElement} view
   * @param {import("../main.js").Station} station
   */
  constructor(view, station) {
    rememberInputs(view);
    this.#view = view;
    this.#engine = station.newEngine();
    this.#activity = new Activity(view);
    this.#composer = new Composer(view, () => this.#change());
    this.#output = new Output(view);
    offerChoice(view, (files) => this.take(files));
    part(view, ".example").onclick = async () =>
      this.take([await examplePhotograph(station.newEngine())]);
    part(view, ".camera").onclick = () => this.#useCamera();
    part(view, ".play").onclick = () => (this.#playing ? this.#playing.abort() : this.#play());
    part(view, ".save").onclick = () => this.#save();
    for (const group of view.querySelectorAll("fieldset.order")) {
      group.addEventListener("input", () => this.#change());
    }
  }

  /** @param {File[]} files */
  async take([file]) {
    const photograph = await openPhotograph(file);
    if (photograph !== null) {
      this.#use(photograph);
    } else {
      this.#warn(refusalOf(file));
    }
  }

  async #useCamera() {
    try {
      const bitmap = await takePhotograph(find(this.#view, "dialog", HTMLDialogElement));
      if (bitmap !== null) {
        this.#use({ bitmap, hasAlpha: false });
      }
    } catch (failure) {
      this.#warn(`${adviceOn(failure, "camera")} You can also choose a picture.`);
    }
  }

  /** @param {string} text */
  #warn(text) {
    say(part(this.#view, "[role=alert]"), text);
  }

  /** @param {import("./photograph.js").Photograph} photograph */
  #use({ bitmap, hasAlpha }) {
    if (this.#playing !== null) {
      this.#warn("A picture is being sent. Stop it, or wait for its end, and choose again.");
      return;
    }
    this.#warn("");
    say(part(this.#view, ".alpha-note"), hasAlpha ? ALPHA_NOTE : "");
    this.#view.classList.add("in-use");
    this.#composer.take(bitmap);
    this.#change();
    void this.#readySound();
  }

  #change() {
    this.#composer.draw(Number(chosen(this.#view, "seconds")));
    if (this.#sound !== null) {
      this.#engine.stop();
      this.#sound = null;
    }
    part(this.#view, ".panels").setAttribute("aria-busy", "true");
    this.#activity.show({ task: "Making the sound", done: 0 });
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#readySound(), SETTLING_MILLISECONDS);
  }

  #readySound() {
    return (this.#sound ??= new Promise((resolve) => {
      void this.#make(resolve).finally(() => resolve(null));
    }));
  }

  /** @returns {import("../worker/send.js").Order} */
  #order() {
    const view = this.#view;
    if (!field(view, "sender").validity.valid) {
      throw new Error("a call sign takes only plain letters, digits and signs. Write 0 for Ø");
    }
    return {
      pixels: this.#composer.pixels(),
      seconds: Number(chosen(view, "seconds")),
      weakest: Number(chosen(view, "weakest")),
      sender: field(view, "sender").value.trim(),
      leadIn: Number(chosen(view, "lead-in")),
      hasMorse: field(view, "morse").checked,
    };
  }

  /** @param {(sound: Sound) => void} onSound It comes before the previews. */
  async #make(onSound) {
    try {
      const order = this.#order();
      const { width, height } = order.pixels;
      const previews = await this.#engine.run("send", order, (news) => {
        this.#activity.follow(news);
        if (news.kind === "sound") {
          const length = words.clock(Math.round(news.seconds));
          this.#activity.end(`Ready: ${width} × ${height} pixels in ${length}.`, "done");
          onSound(news);
        }
      });
      this.#showPreviews(previews);
    } catch (failure) {
      if (!(failure instanceof Stopped)) {
        this.#activity.end(words.sentence(causeOf(failure)), "failed");
        this.#showPreviews({ weak: null, strong: null });
      }
    }
  }

  /** @param {{weak: Blob | null, strong: Blob | null}} previews */
  #showPreviews(previews) {
    const panels = part(this.#view, ".panels");
    panels.removeAttribute("aria-busy");
    for (const [name, image] of Object.entries(previews)) {
      showImage(find(panels, `.${name} img`, HTMLImageElement), image);
      part(panels, `.${name} .nothing`).hidden = image !== null;
    }
  }

  async #save() {
    const sound = await this.#readySound();
    if (sound !== null) {
      const stamp = new Date().toISOString().slice(0, 19).replaceAll(":", "");
      save(sound.wav, `jscc-${stamp}Z.wav`);
    }
  }

  /** @param {AbortController | null} playing */
  #showPlaying(playing) {
    const isOn = playing !== null;
    this.#playing = playing;
    this.#composer.isLocked = isOn;
    document.body.classList.toggle("sending", isOn);
    say(part(this.#view, ".play span"), isOn ? "Stop" : "Play");
    for (const group of this.#view.querySelectorAll("fieldset.order, fieldset.outputs")) {
      group.toggleAttribute("disabled", isOn);
    }
  }

  async #play() {
    const playing = new AbortController();
    this.#showPlaying(playing);
    playing.signal.onabort = () => this.#showPlaying(null);
    const sound = await this.#readySound();
    if (sound !== null && !playing.signal.aborted) {
      await whileAwake(() => this.#transmit(sound, playing.signal));
    }
    if (this.#playing === playing) {
      this.#showPlaying(null);
    }
  }

  /**
   * @param {Sound} sound
   * @param {AbortSignal} stop
   */
  async #transmit({ wav, seconds }, stop) {
    const showTime = (/** @type {number} */ played) => {
      this.#activity.show({ task: "Sending", done: played / seconds });
      say(part(this.#view, ".time-left"), words.clock(Math.round(seconds - played)));
    };
    try {
      showTime(0);
      const hasEnded = await this.#output.play(wav, stop, showTime);
      const summary = hasEnded ? "Sent. Playing it again improves a weak picture." : "Stopped.";
      this.#activity.end(summary, "done");
    } catch (failure) {
      const isBlocked = failure instanceof Error && failure.name === "NotAllowedError";
      const cause = isBlocked ? "the browser held it back. Press Play again" : causeOf(failure);
      this.#activity.end(`It did not play: ${cause}.`, "failed");
    }
    say(part(this.#view, ".time-left"), "");
  }
}
