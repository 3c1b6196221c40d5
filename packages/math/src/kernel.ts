import { setBackgroundTimeout } from './timers.ts';

const PAGE_BYTES = 65536;
/** AssemblyScript keeps its constants at the start of memory. */
const FIRST_FREE_BYTE = PAGE_BYTES;
/** Room after each block, so that a SIMD load or store may overhang its end. */
const SLACK_BYTES = 64;
const KEPT_MILLISECONDS = 1000;

const compiled = new Map<string, WebAssembly.Module>();

/**
 * An instance of a package's WebAssembly kernels, with a stack allocator over its memory.
 * The memory goes when the instance is garbage. It may move on `allocate`, so take views afresh after one.
 */
export class Kernel<Functions> {
  /** The functions that `assembly/index.ts` exports. They take addresses and plain numbers. */
  readonly call: Functions;
  readonly #memory: WebAssembly.Memory;
  #top = FIRST_FREE_BYTE;

  /** @param binary The module in base 64, as the kernel build writes it. */
  constructor(binary: string) {
    const module =
      compiled.get(binary) ?? new WebAssembly.Module(Uint8Array.from(atob(binary), (c) => c.charCodeAt(0)));
    compiled.set(binary, module);
    const { exports } = new WebAssembly.Instance(module);
    this.call = exports as Functions;
    this.#memory = exports.memory as WebAssembly.Memory;
  }

  /** The address of a new block, aligned to 16 bytes and not cleared. */
  allocate(bytes: number): number {
    const address = this.#top;
    const top = address + Math.ceil(bytes / 16) * 16 + SLACK_BYTES;
    const missing = top - this.#memory.buffer.byteLength;
    if (missing > 0) this.#memory.grow(Math.ceil(missing / PAGE_BYTES));
    this.#top = top;
    return address;
  }

  /** The address of a new block that holds a copy of `data`. */
  put(data: ArrayBufferView): number {
    const address = this.allocate(data.byteLength);
    this.bytes(address, data.byteLength).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    return address;
  }

  /** A copy of some bytes. Unlike `slice`, the constructor does not clear its memory first. */
  take(address: number, length: number): Uint8Array {
    return new Uint8Array(this.bytes(address, length));
  }

  /** Runs synchronous `work`, then frees the blocks that it allocated. */
  scoped<T>(work: () => T): T {
    const top = this.#top;
    try {
      return work();
    } finally {
      this.#top = top;
    }
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.#memory.buffer, address, length);
  }

  integers(address: number, length: number): Int32Array {
    return new Int32Array(this.#memory.buffer, address, length);
  }

  floats(address: number, length: number): Float32Array {
    return new Float32Array(this.#memory.buffer, address, length);
  }

  doubles(address: number, length: number): Float64Array {
    return new Float64Array(this.#memory.buffer, address, length);
  }
}

/**
 * A function that lends one instance for synchronous work, and frees the blocks that the work allocated. The instance
 * is kept while it is in use, since fresh memory is slow to touch, and left to the garbage collector when idle.
 */
export function shareKernel<Functions>(binary: string): <T>(work: (kernel: Kernel<Functions>) => T) => T {
  let idle: WeakRef<Kernel<Functions>> | undefined;
  let kept: Kernel<Functions> | undefined;
  const keep = (): Kernel<Functions> => {
    const kernel = idle?.deref() ?? new Kernel<Functions>(binary);
    idle = new WeakRef(kernel);
    setBackgroundTimeout(() => (kept = undefined), KEPT_MILLISECONDS);
    return kernel;
  };
  return (work) => {
    const kernel = (kept ??= keep());
    return kernel.scoped(() => work(kernel));
  };
}
