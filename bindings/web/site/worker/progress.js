const INTERVAL = 100; // milliseconds

/**
 * Announces a task, and gives a function that passes on its progress now and then.
 * @param {import("../facts.js").Tell} tell
 * @param {string} task
 * @returns {(done: number) => void}
 */
export function announce(tell, task) {
  let last = performance.now();
  tell({ kind: "progress", task, done: 0 });
  return (done) => {
    if (performance.now() >= last + INTERVAL) {
      last = performance.now();
      tell({ kind: "progress", task, done });
    }
  };
}
