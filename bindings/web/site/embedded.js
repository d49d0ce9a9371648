/**
 * The page may not fetch anything, so its two binary files come as modules of text.
 * @param {string} base64
 */
export function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    bytes[i] = text.charCodeAt(i);
  }
  return bytes;
}

/** A photograph's stream, with 4% of its bits flipped. */
export async function exampleCapture() {
  return new File([bytesOf((await import("./built/example.js")).default)], "example.bits");
}
