import type { Readout } from '@rollstitch/core';
import { MATRIX_SIZE, POSE_SIZE, writeFlowMatrices, type Optics } from '../flow.ts';
import { withKernel, type CameraKernel } from '../kernel.ts';
import { poseAt, type Curves } from '../path.ts';
import { sweepOf, type Link } from './link.ts';

/** A path's poses in the kernel's memory, at even, close times, between which it is as good as straight. */
export interface PoseTable {
  readonly address: number;
  readonly count: number;
  readonly start: number;
  readonly perPeriod: number;
}

/** How the leading tracks of a link stand against a path. */
export interface TrackErrors {
  /** Four numbers a track: its error along x and y, then the shift that the path's turn gives it. */
  readonly errors: Float32Array;
  readonly squares: Float32Array;
}

/** Entries of a table for each knot of its finest spline. With these it errs by under a hundredth of a pixel. */
const ENTRIES_PER_KNOT = 8;
/** Of `Link` in `assembly/link.ts`. */
const RECORD_BYTES = 48;

const pose = new Float64Array(POSE_SIZE);

/** Tabulates a path, or without one a camera at rest. Looking a pose up takes a tenth of the time of its splines. */
export function tabulate(kernel: CameraKernel, path?: Curves): PoseTable {
  if (!path) return { address: kernel.put(new Float64Array(2 * POSE_SIZE)), count: 2, start: 0, perPeriod: 1 };
  const { start, count: controls, spacing } = path.vibration ?? path.turn;
  const [count, perPeriod] = [ENTRIES_PER_KNOT * (controls - 3) + 1, ENTRIES_PER_KNOT / spacing];
  const address = kernel.allocate(8 * POSE_SIZE * count);
  const poses = kernel.doubles(address, POSE_SIZE * count);
  for (let i = 0; i < count; i++) poses.set(poseAt(path, start + i / perPeriod, pose), POSE_SIZE * i);
  return { address, count, start, perPeriod };
}

/** A link in the kernel's memory, with its errors as last measured. It lives within the scope that it was made in. */
export class LoadedLink implements TrackErrors {
  readonly kernel: CameraKernel;
  readonly link: Link;
  /** That of the kernel's record of it. */
  readonly address: number;
  readonly #matrices: number;
  readonly #errors: number;
  readonly #squares: number;
  /** The optics that the flow matrices are for, and how many tracks have theirs. */
  #optics: Optics | undefined;
  #written = 0;
  #measured = 0;

  constructor(kernel: CameraKernel, link: Link, readout: Readout) {
    const count = link.tracks.length / 4;
    const { x, y } = sweepOf(readout, link);
    this.kernel = kernel;
    this.link = link;
    this.#matrices = kernel.allocate(4 * MATRIX_SIZE * count);
    this.#errors = kernel.allocate(16 * count);
    this.#squares = kernel.allocate(4 * count);
    const arrays = [kernel.put(link.tracks), this.#matrices, this.#errors, this.#squares];
    this.address = kernel.allocate(RECORD_BYTES);
    kernel.doubles(this.address, 4).set([link.startTime, link.endTime, x * readout.ratio, y * readout.ratio]);
    kernel.integers(this.address + 32, 4).set(arrays);
  }

  /** A view, as `squares` is: it holds until the kernel next allocates. */
  get errors(): Float32Array {
    return this.kernel.floats(this.#errors, 4 * this.#measured);
  }

  get squares(): Float32Array {
    return this.kernel.floats(this.#squares, this.#measured);
  }

  /** Measures up to `most` tracks against a path. */
  measure({ address, count: poseCount, start, perPeriod }: PoseTable, optics: Optics, most: number): void {
    const { kernel, link } = this;
    const count = (this.#measured = Math.min(link.tracks.length / 4, most));
    if (optics !== this.#optics) [this.#optics, this.#written] = [optics, 0];
    if (this.#written < count) {
      const matrices = kernel.floats(this.#matrices, MATRIX_SIZE * count).subarray(MATRIX_SIZE * this.#written);
      writeFlowMatrices(optics, link.zoom, link.tracks.subarray(4 * this.#written), matrices);
      this.#written = count;
    }
    kernel.call.measureTracks(this.address, count, address, poseCount, start, perPeriod);
  }
}

/** The errors of all tracks of some links against one path. */
export function measureLinks(links: readonly Link[], path: Curves, optics: Optics, readout: Readout): TrackErrors[] {
  return withKernel((kernel) => {
    const table = tabulate(kernel, path);
    return links.map((link) =>
      kernel.scoped(() => {
        const loaded = new LoadedLink(kernel, link, readout);
        loaded.measure(table, optics, Infinity);
        return { errors: loaded.errors.slice(), squares: loaded.squares.slice() };
      }),
    );
  });
}
