// Storage for what is too large for `sessionStorage`. It belongs to one tab, and the browser empties it after a day:
// nothing here can tell a tab that closes from one that reloads, and copies of footage must not stay for ever.

/** The part of the Storage Buckets API that is used. Only Chromium has it. */
interface Buckets {
  open(name: string, options: { expires: number }): Promise<{ indexedDB: IDBFactory }>;
}

const LIFE_MILLISECONDS = 24 * 3600 * 1000;
const STORE = 'shelf';

/** Puts a value away, in place of any of that name. Gives whether it is safely there. */
export async function shelve(name: string, value: unknown): Promise<boolean> {
  return (await transact('readwrite', (store) => store.put(value, name))) !== undefined;
}

/** A value that this tab put away, if it is still there. */
export function unshelve<T>(name: string): Promise<T | undefined> {
  return transact('readonly', (store) => store.get(name) as IDBRequest<T>);
}

/** Undefined in a browser without buckets, and where storage is full or forbidden. */
async function transact<T>(
  mode: IDBTransactionMode,
  ask: (store: IDBObjectStore) => IDBRequest<T>,
): Promise<T | undefined> {
  try {
    const database = await openDatabase();
    const transaction = database.transaction(STORE, mode);
    const request = ask(transaction.objectStore(STORE));
    database.close();
    await new Promise((oncomplete, onabort) => Object.assign(transaction, { oncomplete, onabort }));
    return request.result;
  } catch {
    return undefined;
  }
}

async function openDatabase(): Promise<IDBDatabase> {
  const { storageBuckets } = navigator as Navigator & { storageBuckets: Buckets };
  const name = sessionStorage.getItem(STORE) ?? crypto.randomUUID();
  sessionStorage.setItem(STORE, name);
  const request = (await storageBuckets.open(name, { expires: Date.now() + LIFE_MILLISECONDS })).indexedDB.open(STORE);
  request.onupgradeneeded = () => request.result.createObjectStore(STORE);
  await new Promise((onsuccess, onerror) => Object.assign(request, { onsuccess, onerror }));
  return request.result;
}
