/** @param {unknown} failure */
export function causeOf(failure) {
  return failure instanceof Error ? failure.message : String(failure);
}
