import { availableParallelism } from 'node:os';
import { pooled } from './pool.ts';
import { limitThreads, threadCount } from './threads.ts';

afterEach(() => limitThreads(Infinity));

/** A worker that speaks as `serve` does, which it cannot import: a real thread runs no TypeScript. */
const scripted = (answer) => (Worker) => {
  const script = `import { parentPort as port, threadId } from 'node:worker_threads';
    port.on('message', (n) => port.postMessage(${answer}));`;
  return new Worker(new URL(`data:text/javascript,${encodeURIComponent(script)}`), { type: 'module' });
};
const square = (n) => ({ square: n * n, thread: 0 });
const NUMBERS = [1, 2, 3, 4, 5, 6];

test.each([1, 2, 3])('with %i threads, jobs give their own results and leave the caller one', async (threads) => {
  limitThreads(threads);
  const run = pooled(square, scripted('{ output: { square: n * n, thread: threadId } }'));
  const results = await Promise.all(NUMBERS.map((n) => run(n)));
  expect(results.map((result) => result.square)).toEqual([1, 4, 9, 16, 25, 36]);
  const used = new Set(results.map(({ thread }) => thread));
  expect(used.size).toBe(Math.max(Math.min(threads, availableParallelism()) - 1, 1));
  expect(used.has(0)).toBe(threadCount() === 1);
});

test.each([
  ['has no script', (Worker) => new Worker(new URL('./missing.js', import.meta.url), { type: 'module' })],
  ['may not be made', () => JSON.parse('')],
  ['dies', scripted('process.exit(1)')],
])('a worker that %s leaves the work to the calling thread', async (_, start) => {
  limitThreads(2);
  const run = pooled(square, start);
  expect(await Promise.all(NUMBERS.map((n) => run(n)))).toEqual(NUMBERS.map(square));
});

test('a job that fails throws its own error, and aborted ones are not run', async () => {
  const failure = new RangeError('No.');
  const run = pooled(() => {
    throw failure;
  }, scripted('null'));
  await expect(run(1)).rejects.toBe(failure);
  await expect(run(1, AbortSignal.abort('stop'))).rejects.toBe('stop');
});

test.each([0, 1.5, NaN])('refuses %d threads', (threads) => {
  expect(() => limitThreads(threads)).toThrow('for threads');
});
