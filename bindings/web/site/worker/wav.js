const SAMPLE_SIZE = 2;
const HEADER_SIZE = 44;
const FULL_SCALE = 32767;

/**
 * A WAV file of 16 bits. Sound that goes past full scale is made quieter, and not clipped.
 * @param {import("../facts.js").Sound} sound
 */
export function makeWav({ channels, rate }) {
  const frameSize = SAMPLE_SIZE * channels.length;
  const size = frameSize * channels[0].length;
  const view = new DataView(new ArrayBuffer(HEADER_SIZE + size));
  new TextEncoder().encodeInto(
    "RIFF....WAVEfmt ....................data",
    new Uint8Array(view.buffer),
  );
  view.setUint32(4, HEADER_SIZE - 8 + size, true);
  view.setUint32(16, 16, true); // the size of the format's chunk
  view.setUint16(20, 1, true); // whole numbers
  view.setUint16(22, channels.length, true);
  view.setUint32(24, rate, true);
  view.setUint32(28, rate * frameSize, true);
  view.setUint16(32, frameSize, true);
  view.setUint16(34, 8 * SAMPLE_SIZE, true);
  view.setUint32(40, size, true);

  const peaks = channels.map((samples) =>
    samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 1),
  );
  const gain = FULL_SCALE / Math.max(...peaks);
  channels.forEach((samples, channel) => {
    const start = HEADER_SIZE + SAMPLE_SIZE * channel;
    for (let i = 0; i < samples.length; i++) {
      view.setInt16(start + frameSize * i, Math.round(gain * samples[i]), true);
    }
  });
  return new Blob([view], { type: "audio/wav" });
}
