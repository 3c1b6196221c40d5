import { randomBytes } from 'node:crypto';
import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { checkFile, checkFolder, identitiesOf, type Overwriting } from './check-output.ts';
import { writeFailure } from './system-errors.ts';

/**
 * Files on their way to their places. They are written into a hidden folder on the same disk and renamed when all
 * are complete, so that no failure leaves half a result or harms an earlier one.
 */
export class Staging {
  readonly #folder: string;
  readonly #force: boolean;
  readonly #inputs: ReadonlySet<string>;
  readonly #signal: AbortSignal | undefined;
  /** The temporary path of each final one. */
  readonly #files = new Map<string, string>();

  private constructor(parent: string, { force = false, inputs = [] }: Overwriting, signal?: AbortSignal) {
    this.#folder = join(parent, `.rollstitch-${randomBytes(6).toString('hex')}.part`);
    this.#force = force;
    this.#inputs = identitiesOf(inputs);
    this.#signal = signal;
  }

  /**
   * Runs `work`, then moves the files that it staged into place. If it fails, the signal aborts or the process exits,
   * they are deleted instead.
   * @param folder Where the files go. It is created with them if need be.
   */
  static async run<T>(
    folder: string,
    overwriting: Overwriting,
    signal: AbortSignal | undefined,
    work: (staging: Staging) => Promise<T>,
  ): Promise<T> {
    signal?.throwIfAborted();
    const staging = new Staging(checkFolder(folder), overwriting, signal);
    // Synchronous, because a program that unsubscribes on Ctrl-C exits straight after.
    const discard = (): void => staging.#discard();
    signal?.addEventListener('abort', discard);
    process.on('exit', discard);
    try {
      attempt(folder, () => mkdirSync(staging.#folder));
      const result = await work(staging);
      staging.#commit(folder);
      return result;
    } finally {
      signal?.removeEventListener('abort', discard);
      process.off('exit', discard);
      discard();
    }
  }

  /** The temporary path under which to write a file. Throws if the file may not be written. */
  reserve(path: string): string {
    this.#signal?.throwIfAborted();
    checkFile(path, this.#force, this.#inputs);
    const temporary = join(this.#folder, `${this.#files.size}.part`);
    this.#files.set(path, temporary);
    return temporary;
  }

  /** Stages a file's whole content. */
  async write(path: string, content: string | Uint8Array): Promise<void> {
    await writeFile(this.reserve(path), content).catch((error: unknown) => Promise.reject(writeFailure(path, error)));
  }

  #commit(folder: string): void {
    this.#signal?.throwIfAborted();
    // Another run may have taken a name meanwhile.
    for (const path of this.#files.keys()) checkFile(path, this.#force, this.#inputs);
    for (const path of new Set([folder, ...[...this.#files.keys()].map((file) => dirname(file))])) {
      attempt(path, () => mkdirSync(path, { recursive: true }));
    }
    for (const [path, temporary] of this.#files) attempt(path, () => renameSync(temporary, path));
  }

  #discard(): void {
    try {
      rmSync(this.#folder, { recursive: true, force: true });
    } catch {
      // A file is still being written. This runs again once it is closed.
    }
  }
}

function attempt(path: string, action: () => unknown): void {
  try {
    action();
  } catch (error) {
    throw writeFailure(path, error);
  }
}
