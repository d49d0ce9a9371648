// Records that outlast a reload, in the browser's IndexedDB. What the browser will not store, as
// when its disk is full, stays in memory until the page is closed.

const TABLES = /** @type {const} */ (["pictures", "scraps"]);

/** @type {Promise<IDBDatabase>} */
const database = new Promise((resolve, reject) => {
  const opening = indexedDB.open("jscc", 1);
  opening.onupgradeneeded = () =>
    TABLES.forEach((name) => opening.result.createObjectStore(name, { keyPath: "key" }));
  opening.onsuccess = () => resolve(opening.result);
  opening.onerror = () => reject(opening.error);
});
// Each use of the database reports the failure.
database.catch(() => {});

/** @template {{key: string, keptAt: number}} Item */
export class Table {
  #name;
  #onRefusal;
  /** @type {Map<string, Item>} */
  #unstored = new Map();

  /**
   * @param {(typeof TABLES)[number]} name
   * @param {() => void} onRefusal
   */
  constructor(name, onRefusal) {
    this.#name = name;
    this.#onRefusal = onRefusal;
  }

  /**
   * @template Result
   * @param {IDBTransactionMode} mode
   * @param {(store: IDBObjectStore) => IDBRequest<Result>} ask
   * @returns {Promise<Result>}
   */
  async #transact(mode, ask) {
    const transaction = (await database).transaction(this.#name, mode);
    const request = ask(transaction.objectStore(this.#name));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  }

  /**
   * @param {string} key
   * @returns {Promise<Item | undefined>}
   */
  async get(key) {
    return (
      this.#unstored.get(key) ??
      this.#transact("readonly", (store) => store.get(key)).catch(() => undefined)
    );
  }

  /** The newest first. */
  async all() {
    /** @type {Item[]} */
    const stored = await this.#transact("readonly", (store) => store.getAll()).catch(() => []);
    const current = stored.filter(({ key }) => !this.#unstored.has(key));
    return [...current, ...this.#unstored.values()].sort((a, b) => b.keptAt - a.keptAt);
  }

  async count() {
    const keys = await this.#transact("readonly", (store) => store.getAllKeys()).catch(() => []);
    return new Set([...keys, ...this.#unstored.keys()]).size;
  }

  /** @param {Item} item */
  async put(item) {
    try {
      await this.#transact("readwrite", (store) => store.put(item));
      this.#unstored.delete(item.key);
    } catch {
      this.#unstored.set(item.key, item);
      this.#onRefusal();
    }
  }

  /** @param {string} key */
  async delete(key) {
    this.#unstored.delete(key);
    await this.#transact("readwrite", (store) => store.delete(key)).catch(() => {});
  }
}
