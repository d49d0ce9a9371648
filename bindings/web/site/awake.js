/**
 * Keeps the screen on during some work, where the browser allows that.
 * @template Result
 * @param {() => Promise<Result>} work
 */
export async function whileAwake(work) {
  /** @type {Promise<WakeLockSentinel | undefined> | undefined} */
  let lock;
  // The browser drops the lock whenever the page is hidden.
  const take = () => {
    if (!document.hidden && "wakeLock" in navigator) {
      lock = navigator.wakeLock.request("screen").catch(() => undefined);
    }
  };
  document.addEventListener("visibilitychange", take);
  take();
  try {
    return await work();
  } finally {
    document.removeEventListener("visibilitychange", take);
    void lock?.then((held) => held?.release());
  }
}
