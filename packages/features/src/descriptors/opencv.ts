// The one file that knows opencv-wasm. In a browser it needs a Worker, with `opencv.wasm` beside the worker's script.
import type { GreyPicture, Point, Size } from '@rollstitch/core';
import type { Descriptors } from './hamming.ts';
import { spread, type Candidate } from './spread.ts';

/** An object in OpenCV's heap, which no garbage collector frees. */
interface Owned {
  delete(): void;
}

interface Mat extends Owned {
  readonly data: Uint8Array;
  readonly cols: number;
}

interface KeyPoint extends Candidate {
  readonly octave: number;
}

interface KeyPointVector extends Owned {
  size(): number;
  get(index: number): KeyPoint;
  push_back(keyPoint: KeyPoint): void;
}

interface Feature2D extends Owned {
  detect(image: Mat, keyPoints: KeyPointVector): void;
  compute(image: Mat, keyPoints: KeyPointVector, descriptors: Mat): void;
  detectAndCompute(image: Mat, mask: Mat, keyPoints: KeyPointVector, descriptors: Mat): void;
}

/** The part of the module that is used. */
interface OpenCv {
  readonly CV_8UC1: number;
  readonly Mat: new (rows?: number, columns?: number, type?: number) => Mat;
  readonly KeyPointVector: new () => KeyPointVector;
  readonly ORB: new (count: number, scaleStep: number, levels: number, edgePx: number) => Feature2D;
  readonly CLAHE: new (clipLimit: number, tiles: Size) => Owned & { apply(source: Mat, target: Mat): void };
  readonly AKAZE: new () => Feature2D & { setThreshold(response: number): void };
  exceptionFromPtr(pointer: number): { readonly msg: string };
}

/** Keypoints and their descriptors, in the same order. */
export interface Keypoints {
  readonly points: readonly Point[];
  readonly descriptors: Descriptors;
}

/** Finds at most `count` keypoints, spread over the parts of a picture that are `usable`. */
export type Detector = (picture: GreyPicture, count: number, usable: (point: Point) => boolean) => Promise<Keypoints>;

/** OpenCV's detectors fail on a picture that is too small for their pyramids, and would find nothing in it. */
const MIN_SIDE_PX = 48;
const ORB = { words: 8, scaleStep: 1.2, levels: 8, edgePx: 19, clipLimit: 2, surplus: 4 };
const AKAZE = { words: 16, threshold: 0.0002 };

/** ORB (Rublee et al. 2011). */
export const detectOrb: Detector = (picture, count, usable) =>
  detect(picture, ORB.words, (cv, image, own) => {
    const orb = own(new cv.ORB(ORB.surplus * count, ORB.scaleStep, ORB.levels, ORB.edgePx));
    // This build cannot lower the corner threshold, so the contrast of dark and hazy parts is raised instead.
    own(new cv.CLAHE(ORB.clipLimit, { width: 4, height: 4 })).apply(image, image);
    const [found, kept, rows] = [own(new cv.KeyPointVector()), own(new cv.KeyPointVector()), own(new cv.Mat())];
    orb.detect(image, found);
    for (const keyPoint of spread(
      listOf(found).filter(({ pt }) => usable(pt)),
      picture,
      count,
    ))
      kept.push_back(keyPoint);
    orb.compute(image, kept, rows);
    return listOf(kept).map(({ pt, octave }, index) => {
      // OpenCV scales a level's coordinates about the first pixel's centre, by the nominal factor and not the true one.
      const scale = ORB.scaleStep ** octave;
      const place = (at: number, side: number): number => ((at / scale + 0.5) * side) / Math.round(side / scale) - 0.5;
      return { point: { x: place(pt.x, picture.width), y: place(pt.y, picture.height) }, bytes: rowOf(rows, index) };
    });
  });

/** AKAZE (Alcantarilla et al. 2013). */
export const detectAkaze: Detector = (picture, count, usable) =>
  detect(picture, AKAZE.words, (cv, image, own) => {
    const akaze = own(new cv.AKAZE());
    akaze.setThreshold(AKAZE.threshold);
    const [found, rows] = [own(new cv.KeyPointVector()), own(new cv.Mat())];
    akaze.detectAndCompute(image, own(new cv.Mat()), found, rows);
    const candidates = listOf(found)
      .map((keyPoint, index) => ({ ...keyPoint, index }))
      .filter(({ pt }) => usable(pt));
    return spread(candidates, picture, count).map(({ pt, index }) => ({ point: pt, bytes: rowOf(rows, index) }));
  });

type Finder = (
  cv: OpenCv,
  image: Mat,
  own: <T extends Owned>(object: T) => T,
) => { readonly point: Point; readonly bytes: Uint8Array }[];

/** Runs `find`, copies its results out of OpenCV's heap, and deletes all that it passed to `own`. */
async function detect({ width, height, data }: GreyPicture, words: number, find: Finder): Promise<Keypoints> {
  if (Math.min(width, height) < MIN_SIDE_PX) return { points: [], descriptors: { bits: new Uint32Array(), words } };
  const { cv } = await loadOpenCv();
  const owned: Owned[] = [];
  const own = <T extends Owned>(object: T): T => (owned.push(object), object);
  try {
    const image = own(new cv.Mat(height, width, cv.CV_8UC1));
    image.data.set(data);
    const found = find(cv, image, own);
    const packed = new Uint8Array(4 * words * found.length);
    found.forEach(({ bytes }, i) => packed.set(bytes, 4 * words * i));
    return { points: found.map(({ point }) => point), descriptors: { bits: new Uint32Array(packed.buffer), words } };
  } catch (error) {
    // A C++ exception arrives as its address.
    throw typeof error === 'number' ? new Error(`OpenCV failed: ${cv.exceptionFromPtr(error).msg}`) : error;
  } finally {
    for (const object of owned) object.delete();
  }
}

function listOf(vector: KeyPointVector): KeyPoint[] {
  return Array.from({ length: vector.size() }, (_, index) => vector.get(index));
}

function rowOf({ data, cols }: Mat, index: number): Uint8Array {
  return data.subarray(index * cols, (index + 1) * cols);
}

type Listener = () => void;
interface Process {
  listeners(event: string): Listener[];
  removeListener(event: string, listener: Listener): void;
}

/** `cv` stays wrapped: it has a `then` that hands over itself, so awaiting it never ends. */
let loading: Promise<{ readonly cv: OpenCv }> | undefined;

/** Loads the module once. */
export function loadOpenCv(): Promise<{ readonly cv: OpenCv }> {
  loading ??= importWithoutHandlers().catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

/** In Node the module installs handlers that turn any of the program's errors into its own abort. */
async function importWithoutHandlers(): Promise<{ readonly cv: OpenCv }> {
  const { process } = globalThis as { process?: Partial<Process> };
  const listeners = (): [string, Listener][] =>
    ['uncaughtException', 'unhandledRejection'].flatMap(
      (event) => process?.listeners?.(event).map((listener): [string, Listener] => [event, listener]) ?? [],
    );
  const before = new Set(listeners().map(([, listener]) => listener));
  try {
    // The cast keeps the compiler from the package's declarations, which do not pass strict settings.
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-assertion
    const module = (await import('opencv-wasm' as string)) as { default: { cv: OpenCv } };
    return { cv: module.default.cv };
  } finally {
    for (const [event, listener] of listeners()) {
      const isOpenCvs = listener.name === 'abort' || String(listener).includes('ExitStatus');
      if (isOpenCvs && !before.has(listener)) process?.removeListener?.(event, listener);
    }
  }
}
