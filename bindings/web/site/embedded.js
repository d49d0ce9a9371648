/**
 * The page may not fetch anything, so its two binary files come as modules: gzip in base64.
 * @param {string} base64
 */
export function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    bytes[i] = text.charCodeAt(i);
  }
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(unpacked).arrayBuffer();
}

/** A photograph's stream, with 4% of its bits flipped. */
export async function exampleCapture() {
  return new File([await unpack((await import("./built/example.js")).default)], "example.bits");
}
