// A list of the sound inputs or outputs, which remembers the choice.

import { recall, remember } from "../keep/preferences.js";

export class DeviceChoice {
  #select;
  #kind;
  /** The id is empty for the system's choice. */
  #chosen;
  #isListed = false;

  /**
   * @param {HTMLSelectElement} select With one option, for the system's choice.
   * @param {"audioinput" | "audiooutput"} kind
   */
  constructor(select, kind) {
    this.#select = select;
    this.#kind = kind;
    this.#chosen = { id: recall(kind) ?? "", label: recall(`${kind} label`) ?? "" };
    select.addEventListener("change", () =>
      this.#choose(select.value, select.selectedOptions[0].text),
    );
    navigator.mediaDevices?.addEventListener("devicechange", () => this.refresh());
    void this.refresh();
  }

  /**
   * @param {string} id
   * @param {string} label
   */
  #choose(id, label) {
    this.#chosen = { id, label };
    remember(this.#kind, id);
    remember(`${this.#kind} label`, label);
  }

  /**
   * A device's id may change from one visit to the next, so it is also known by its name. One that
   * is not listed stays chosen, so that sound for a radio never goes to another device unasked.
   */
  async refresh() {
    const devices = (await navigator.mediaDevices?.enumerateDevices()) ?? [];
    const named = devices.filter(
      ({ kind, deviceId, label }) => kind === this.#kind && deviceId !== "default" && label !== "",
    );
    const options = [
      this.#select.options[0],
      ...named.map(({ label, deviceId }) => new Option(label, deviceId)),
    ];
    const { id, label } = this.#chosen;
    const listed =
      options.find(({ value }) => value === id) ?? options.find(({ text }) => text === label);
    this.#isListed = listed !== undefined;
    this.#select.replaceChildren(...options, ...(listed ? [] : [new Option(label, id)]));
    this.#select.value = listed?.value ?? id;
  }

  /** A browser names its devices only once it may use a microphone, or has a dialog for outputs. */
  async askForNames(deviceId = "") {
    const { mediaDevices } = navigator;
    if (this.#kind === "audiooutput" && mediaDevices.selectAudioOutput) {
      const output = await mediaDevices.selectAudioOutput({ deviceId });
      this.#choose(output.deviceId, output.label);
      await this.refresh();
    } else {
      const stream = await mediaDevices.getUserMedia({ audio: true });
      await this.refresh();
      stream.getTracks().forEach((track) => track.stop());
    }
  }

  /** The chosen device's id for this visit. It may have to ask the visitor, and can then fail. */
  async id() {
    await this.refresh();
    if (!this.#isListed) {
      await this.askForNames(this.#chosen.id);
    }
    return this.#select.value;
  }
}

/**
 * What to do when a microphone or a camera does not open.
 * @param {unknown} failure
 * @param {"microphone" | "camera"} device
 */
export function adviceOn(failure, device) {
  if (!isSecureContext) {
    return `Browsers lend the ${device} only to pages that come over HTTPS or from localhost. Open this page by an address that starts with https://.`;
  }
  const advice = new Map([
    [
      "NotAllowedError",
      `This page may not use the ${device}. Allow it in the site’s settings, beside the address bar, and in the system’s privacy settings. Then try again.`,
    ],
    ["NotFoundError", `No ${device} was found. Plug one in, and try again.`],
    ["OverconstrainedError", "The chosen input is not there. Plug it in, or choose another."],
    [
      "NotReadableError",
      `The ${device} would not start. Close other programs that use it, and try again.`,
    ],
  ]);
  const name = failure instanceof Error ? failure.name : "";
  return (
    advice.get(name) ??
    `The ${device} could not be opened (${failure}). Reload the page, and try again.`
  );
}
