// Keeps an open gallery up to date. A page from file:// may not fetch anything, but it may load
// scripts: version.js calls noteVersion(), and cards.js calls showCards().
"use strict";

const PAUSE_MILLISECONDS = 1000;

let newestVersion = document.body.dataset.version;
/** @type {{ version: string, page: DocumentFragment } | undefined} */
let arrived;

/** @param {string} version */
function noteVersion(version) {
  newestVersion = version;
}

/**
 * @param {string} version
 * @param {string} html
 */
function showCards(version, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  arrived = { version, page: template.content };
}

/**
 * It also ends well where the file cannot be had, since the next round tries again.
 * @param {string} name
 * @returns {Promise<void>}
 */
function runScript(name) {
  return new Promise((resolve) => {
    const script = document.createElement("script");
    script.src = `gallery/${name}?${Date.now()}`;
    script.onload = script.onerror = () => {
      script.remove();
      resolve();
    };
    document.head.append(script);
  });
}

/**
 * Gives the card that is to stand on the page, with nothing left to flicker or to fold shut.
 * @param {HTMLElement} card
 * @returns {Promise<HTMLElement>}
 */
async function prepare(card) {
  const old = document.getElementById(card.id);
  if (old === null || old.dataset.stamp === card.dataset.stamp) {
    return old ?? card;
  }
  document.adoptNode(card);
  for (const fold of card.querySelectorAll("details")) {
    const before = [...old.querySelectorAll("details")];
    fold.open = before.some((each) => each.open && each.className === fold.className);
  }
  const image = card.querySelector("img");
  if (image !== null && !document.hidden) {
    image.loading = "eager";
    await image.decode().catch(() => undefined);
  }
  return card;
}

/**
 * Cards that are already in their place are not touched, and so keep the focus and any selection.
 * @param {Element} list
 * @param {HTMLElement[]} cards
 */
function arrange(list, cards) {
  const wanted = new Set(/** @type {Element[]} */ (cards));
  for (const old of [...list.children].filter((each) => !wanted.has(each))) {
    old.remove();
  }
  cards.forEach((card, place) => {
    if (list.children[place] !== card) {
      list.insertBefore(card, list.children[place] ?? null);
    }
  });
}

/**
 * Keeps the uppermost card in sight where it is on the screen. The browser's own anchoring loses a
 * card that is replaced. At the top of the page nothing is held, so that new pictures show.
 * @param {Element} list
 * @param {() => void} change
 */
function holdPlace(list, change) {
  const middleOf = (/** @type {DOMRect} */ box) => (box.top + box.bottom) / 2;
  const held = [...list.children].find((card) => middleOf(card.getBoundingClientRect()) > 0);
  const top = held?.getBoundingClientRect().top ?? 0;
  const isScrolled = scrollY > 0;
  change();
  const successor = held && document.getElementById(held.id);
  if (successor && isScrolled) {
    scrollBy(0, successor.getBoundingClientRect().top - top);
  }
}

async function refresh() {
  await runScript("version.js");
  if (newestVersion !== document.body.dataset.version) {
    await runScript("cards.js");
  }
  const list = document.querySelector("main");
  const count = document.getElementById("count");
  if (arrived !== undefined && list !== null && count !== null) {
    const { version, page } = arrived;
    arrived = undefined;
    const cards = await Promise.all([...page.querySelectorAll("article")].map(prepare));
    holdPlace(list, () => arrange(list, cards));
    count.textContent = page.getElementById("count")?.textContent ?? "";
    document.body.dataset.version = version;
  }
  setTimeout(refresh, PAUSE_MILLISECONDS);
}

void refresh();
