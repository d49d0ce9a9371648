// Starts the views, shows the one that the address names, and hands on what is dropped or pasted.

import { compileLibrary, Engine } from "./engine.js";
import { Collection } from "./keep/collection.js";
import { Bin } from "./views/bin.js";
import { part } from "./views/dom.js";
import { KeptView } from "./views/kept.js";
import { ListenView } from "./views/listen.js";
import { NoiseView } from "./views/noise.js";
import { OpenView } from "./views/open.js";
import { SendView } from "./views/send.js";
import { warmUp } from "./warm-up.js";

/**
 * What the views share.
 * @typedef {object} Station
 * @property {Collection} collection
 * @property {Bin} bin
 * @property {() => Engine} newEngine
 * @property {(view: string, files: File[]) => void} handTo Shows a view, and gives it the files.
 */

/** @typedef {{enter?(): unknown, leave?(): unknown, take?(files: File[]): unknown}} View */

const FIRST_VIEW = "listen";

/** @param {string} name */
const sectionOf = (name) => part(document, `#${name}-view`);

/** @param {(files: File[]) => void} take */
function acceptDrops(take) {
  const light = (/** @type {boolean} */ isOn) => document.body.classList.toggle("dragging", isOn);
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) {
      event.preventDefault();
      light(true);
    }
  });
  addEventListener("dragleave", (event) =>
    light(event.relatedTarget !== null && document.body.matches(".dragging")),
  );
  addEventListener("drop", (event) => {
    light(false);
    if (event.dataTransfer?.files.length) {
      event.preventDefault();
      take([...event.dataTransfer.files]);
    }
  });
}

/**
 * @param {(files: File[]) => void} take
 * @param {(text: string) => void} takeText
 */
function acceptPastes(take, takeText) {
  addEventListener("paste", ({ clipboardData, target }) => {
    const text = clipboardData?.getData("text/plain");
    const isInField = target instanceof Element && target.matches("input[type=text], textarea");
    if (clipboardData?.files.length) {
      take([...clipboardData.files]);
    } else if (text && !isInField) {
      takeText(text);
    }
  });
}

/** @param {WebAssembly.Module} module */
function start(module) {
  const realWork = new AbortController();
  const newEngine = () => new Engine(module, () => realWork.abort());
  const collection = new Collection(() => (part(document, "#not-kept").hidden = false));
  const bin = new Bin(part(document, "#bin"), collection, newEngine());
  /** @type {Station} */
  const station = { collection, bin, newEngine, handTo };
  const open = new OpenView(sectionOf("open"), station);
  /** @type {Record<string, View | ListenView>} */
  const views = {
    listen: new ListenView(sectionOf("listen"), station),
    send: new SendView(sectionOf("send"), station),
    open,
    pictures: new KeptView(sectionOf("pictures"), station),
    noise: new NoiseView(sectionOf("noise"), station),
  };
  const viewOf = (/** @type {string} */ name) => /** @type {View} */ (views[name]);
  let shown = "";

  function follow() {
    const named = location.hash.slice(1);
    const wanted = Object.hasOwn(views, named) ? named : FIRST_VIEW;
    if (wanted === shown) {
      return;
    }
    for (const name of Object.keys(views)) {
      sectionOf(name).hidden = name !== wanted;
      part(document, `nav [href="#${name}"]`).ariaCurrent = name === wanted ? "page" : null;
    }
    scrollTo(0, 0);
    viewOf(shown)?.leave?.();
    viewOf((shown = wanted)).enter?.();
  }

  /** @param {string} name */
  function show(name) {
    location.hash = name;
    follow();
  }

  /** @type {Station["handTo"]} */
  function handTo(name, files) {
    show(name);
    viewOf(name).take?.(files);
  }

  const take = (/** @type {File[]} */ files) => handTo(viewOf(shown).take ? shown : "open", files);
  acceptDrops(take);
  acceptPastes(take, (text) => {
    show("open");
    open.takeText(text);
  });
  addEventListener("hashchange", follow);
  follow();
  void warmUp(module, realWork.signal);
}

part(document, "#not-started").hidden = true;
compileLibrary().then(start, () => (part(document, "#no-simd").hidden = false));
// Without it the page still works, but only with a network.
navigator.serviceWorker?.register("service-worker.js").catch(() => {});
