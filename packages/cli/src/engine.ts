import { setFlagsFromString } from 'node:v8';

/** Up to this many frames a job takes a minute or so. */
const MOST_FRAMES = 5000;
/** Those of Node 20 to 24. Another might not know a flag, and would say so on standard error. */
const V8_VERSIONS = [11, 12, 13];

/** Less inlining and unrolling halves the time of compiling, and slows the compiled JavaScript by a tenth. */
const COMPILER_FLAGS = [
  '--max-inlined-bytecode-size=150',
  '--max-inlined-bytecode-size-cumulative=300',
  '--no-turbo-loop-peeling',
];

/**
 * How far the heap may grow between two full collections, in percent. Pictures count toward the limit of a small heap,
 * which would otherwise be collected whole every few frames. A longer clip's tracks make the heap larger, and as much
 * room would let the fit's garbage raise the peak by 40 MB.
 */
function heapGrowth(frameCount: number): number {
  return frameCount <= 500 ? 400 : 100;
}

/** V8's defaults suit a server. In a short job its compiler and its collector take a quarter of the time. */
export function tuneEngineFor(frameCount: number): void {
  if (frameCount > MOST_FRAMES || !V8_VERSIONS.includes(parseInt(process.versions.v8))) return;
  setFlagsFromString([...COMPILER_FLAGS, `--heap-growing-percent=${heapGrowth(frameCount)}`].join(' '));
}
