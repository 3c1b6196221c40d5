/** The first value of a stream, and the stream from its start; nothing if it is empty. */
export async function peek<T>(values: AsyncIterable<T>): Promise<{ first: T; all: AsyncIterable<T> } | undefined> {
  const iterator = values[Symbol.asyncIterator]();
  const head = await iterator.next();
  if (head.done) return undefined;
  async function* all(first: T): AsyncIterable<T> {
    yield first;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { first: head.value, all: all(head.value) };
}
