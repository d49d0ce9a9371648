// Starts the two views, and gives the one that is shown whatever is dropped or pasted.

import { compileLibrary, Engine } from "./engine.js";
import { find } from "./views/dom.js";
import { NoiseView } from "./views/noise.js";
import { OpenView } from "./views/open.js";
import { warmUp } from "./warm-up.js";

/** @param {(files: File[]) => void} take */
function acceptFiles(take) {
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
    event.preventDefault();
    light(false);
    if (event.dataTransfer?.files.length) {
      take([...event.dataTransfer.files]);
    }
  });
  addEventListener("paste", ({ clipboardData }) => {
    const text = clipboardData?.getData("text/plain");
    if (clipboardData?.files.length) {
      take([...clipboardData.files]);
    } else if (text) {
      take([new File([text], "pasted text")]);
    }
  });
}

/** @param {WebAssembly.Module} module */
function start(module) {
  const openSection = find(document, "#open-view", HTMLElement);
  const noiseSection = find(document, "#noise-view", HTMLElement);
  const realWork = new AbortController();
  const open = new OpenView(openSection, new Engine(module, () => realWork.abort()));
  const noise = new NoiseView(noiseSection, new Engine(module, () => realWork.abort()));
  warmUp(module, realWork.signal);
  const follow = () => {
    const isNoise = location.hash === "#noise";
    openSection.hidden = isNoise;
    noiseSection.hidden = !isNoise;
    for (const link of document.querySelectorAll("nav a")) {
      link.setAttribute(
        "aria-current",
        (link.getAttribute("href") === "#noise") === isNoise ? "page" : "false",
      );
    }
    if (isNoise) {
      noise.enter();
    }
  };
  addEventListener("hashchange", follow);
  follow();
  acceptFiles((files) => (noiseSection.hidden ? open : noise).take(files));
}

find(document, "#not-started", HTMLElement).hidden = true;
compileLibrary().then(start, () => {
  find(document, "#no-simd", HTMLElement).hidden = false;
});
