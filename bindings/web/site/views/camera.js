// Takes a photograph, in a dialog with a viewfinder.

import { find, part } from "./dom.js";

const WISHES = { facingMode: "environment", width: { ideal: 1920 } };

/**
 * Fails as getUserMedia() does.
 * @param {HTMLDialogElement} dialog
 * @returns {Promise<ImageBitmap | null>} Null if it was cancelled.
 */
export async function takePhotograph(dialog) {
  const video = find(dialog, "video", HTMLVideoElement);
  const stream = await navigator.mediaDevices.getUserMedia({ video: WISHES });
  try {
    video.srcObject = stream;
    await video.play();
    dialog.returnValue = "";
    dialog.showModal();
    part(dialog, ".shoot").onclick = () => dialog.close("taken");
    part(dialog, ".cancel").onclick = () => dialog.close();
    await new Promise((resolve) => (dialog.onclose = resolve));
    return dialog.returnValue === "taken" ? await createImageBitmap(video) : null;
  } finally {
    stream.getTracks().forEach((track) => track.stop());
    video.srcObject = null;
  }
}
