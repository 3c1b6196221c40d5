/** A stream whose first value is known. */
export interface Peeked<T> {
  readonly first: T;
  /** The stream from its start. */
  readonly all: AsyncIterable<T>;
}

/** Waits for a stream's first value; nothing if it is empty. */
export async function peek<T>(values: AsyncIterable<T>): Promise<Peeked<T> | undefined> {
  const iterator = values[Symbol.asyncIterator]();
  const head = await iterator.next();
  if (head.done) return undefined;
  async function* all(first: T): AsyncIterable<T> {
    yield first;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { first: head.value, all: all(head.value) };
}
