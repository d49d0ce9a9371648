// Takes a microphone's sound as the device delivers it. Chromium's Web Audio runs by the output's
// clock, and fills in 10 ms of silence whenever the input is late, so tap.js is only for browsers
// that lack this way.

// Pieces of about 10 ms that may wait while the page is busy.
const MOST_WAITING = 6000;

export const canReadTrack = "MediaStreamTrackProcessor" in globalThis;

/**
 * Stereo is mixed down, so a radio may be on either side.
 * @param {AudioData} piece
 */
function toMono(piece) {
  const { numberOfChannels, numberOfFrames } = piece;
  const mono = new Float32Array(numberOfFrames);
  const channel = new Float32Array(numberOfFrames);
  for (let planeIndex = 0; planeIndex < numberOfChannels; planeIndex++) {
    piece.copyTo(channel, { planeIndex, format: "f32-planar" });
    channel.forEach((sample, i) => (mono[i] += sample / numberOfChannels));
  }
  return mono;
}

/**
 * @param {MediaStreamTrack} track
 * @param {MessagePort} listener Gets pieces of sound, and null when the track has stopped.
 */
export async function readTrack(track, listener) {
  const { readable } = new MediaStreamTrackProcessor({ track, maxBufferSize: MOST_WAITING });
  const reader = readable.getReader();
  try {
    for (let piece; (piece = (await reader.read()).value); piece.close()) {
      listener.postMessage({ channels: [toMono(piece)], rate: piece.sampleRate });
    }
  } finally {
    listener.postMessage(null);
  }
}
