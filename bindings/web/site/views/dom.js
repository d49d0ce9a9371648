// Text reaches the page only as text nodes, so nothing from the air can become markup.

/**
 * @template {Element} Kind
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function find(parent, selector, kind) {
  const found = parent.querySelector(selector);
  if (!(found instanceof kind)) {
    throw new Error(`the page has no ${selector}`);
  }
  return found;
}

/**
 * @param {ParentNode} parent
 * @param {string} selector
 */
export function part(parent, selector) {
  return find(parent, selector, HTMLElement);
}

/**
 * @param {ParentNode} parent
 * @param {string} name
 */
export function field(parent, name) {
  return find(parent, `input[name="${name}"]`, HTMLInputElement);
}

/**
 * The value of a group of radio buttons.
 * @param {ParentNode} parent
 * @param {string} name
 */
export function chosen(parent, name) {
  return find(parent, `input[name="${name}"]:checked`, HTMLInputElement).value;
}

/**
 * Text that is set again unchanged would be read out again, and lose its selection.
 * @param {Element} element
 * @param {string} text
 */
export function say(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/**
 * @param {string} label
 * @param {() => void} onClick
 */
export function button(label, onClick, className = "") {
  const made = make("button", className, label);
  made.type = "button";
  made.onclick = onClick;
  return made;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className !== "") {
    element.className = className;
  }
  element.append(...children);
  return element;
}

/**
 * Shows another picture, or none, and lets go of the one before.
 * @param {HTMLImageElement} image
 * @param {Blob | null} file
 */
export function showImage(image, file) {
  URL.revokeObjectURL(image.src);
  image.hidden = file === null;
  if (file !== null) {
    image.src = URL.createObjectURL(file);
  } else {
    image.removeAttribute("src");
  }
}

/**
 * @param {Blob} file
 * @param {string} name
 */
export function save(file, name) {
  const link = make("a", "");
  link.href = URL.createObjectURL(file);
  link.download = name;
  link.click();
  // Nothing tells when the browser has taken the file.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * Wires a view's button for choosing files to its hidden input.
 * @param {HTMLElement} view
 * @param {(files: File[]) => void} take
 */
export function offerChoice(view, take) {
  const input = find(view, "input[type=file]", HTMLInputElement);
  find(view, ".choose", HTMLButtonElement).onclick = () => input.click();
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    // The same file may be chosen again after it has grown.
    input.value = "";
    if (files.length > 0) {
      take(files);
    }
  };
}
