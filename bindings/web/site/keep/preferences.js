// The choices that outlast a reload. A browser that stores nothing just forgets them.

const PREFIX = "jscc ";

/** @param {string} name */
export function recall(name) {
  try {
    return localStorage.getItem(PREFIX + name);
  } catch {
    return null;
  }
}

/**
 * @param {string} name
 * @param {string} value
 */
export function remember(name, value) {
  try {
    localStorage.setItem(PREFIX + name, value);
  } catch {
    // The choice still holds until the page is closed.
  }
}

/**
 * Gives each input that is marked `data-remember` its last value, and follows its changes.
 * @param {ParentNode} view
 */
export function rememberInputs(view) {
  for (const input of view.querySelectorAll("input")) {
    if (input.closest("[data-remember]") === null) {
      continue;
    }
    const valueOf = () => (input.type === "checkbox" ? String(input.checked) : input.value);
    const last = recall(input.name);
    if (last !== null && input.type === "checkbox") {
      input.checked = last === "true";
    } else if (last !== null && input.type === "radio") {
      input.checked ||= last === input.value;
    } else if (last !== null) {
      input.value = last;
    }
    input.addEventListener("input", () => remember(input.name, valueOf()));
  }
}
