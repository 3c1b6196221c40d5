/** The results that were last asked for. Failures are not kept. */
export class Cache<T> {
  readonly #capacity: number;
  readonly #values = new Map<string, T>();

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  async get(key: string, compute: () => Promise<T>): Promise<T> {
    const value = this.#values.get(key) ?? (await compute());
    this.set(key, value);
    return value;
  }

  set(key: string, value: T): void {
    // A Map keeps the order of insertion, so this makes the key the newest.
    this.#values.delete(key);
    this.#values.set(key, value);
    for (const old of [...this.#values.keys()].slice(0, -this.#capacity)) this.#values.delete(old);
  }
}
