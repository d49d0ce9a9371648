// Recordings that only the browser can read, such as MP3, Opus and a phone's voice memo.

// The signal ends below 3 kHz, so a low rate loses nothing and saves memory.
const RATE = 16000;
// The browser decodes a recording whole, into many times its size.
export const LARGEST_RECORDING = 100e6;

/**
 * @param {File} file
 * @returns {Promise<import("../facts.js").Sound | null>} Null if the browser cannot decode it.
 */
export async function decodeRecording(file) {
  const context = new OfflineAudioContext(1, 1, RATE);
  const sound = await context.decodeAudioData(await file.arrayBuffer()).catch(() => null);
  if (sound === null) {
    return null;
  }
  const length = Math.min(sound.numberOfChannels, 2);
  return { channels: Array.from({ length }, (_, i) => sound.getChannelData(i)), rate: RATE };
}
