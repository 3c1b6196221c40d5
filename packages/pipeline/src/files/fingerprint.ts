import {
  loadGrey,
  longerSide,
  mean,
  uprightWarp,
  type Frame,
  type GreyPicture,
  type Orientation,
} from '@rollstitch/core';

/** The mean luma of each cell of a grid over the upright picture, row after row. Scaling and compression keep it. */
export type Fingerprint = Uint8Array;

/** Cells each way. */
export const GRID = 6;
/** The longer side of the picture from which a frame's fingerprint is taken for a check. */
const CHECKED_SIDE_PX = 480;
/** Consecutive frames that are checked together, and how far into a clip they are sought. Each must be decoded. */
const [RUN, REACH] = [8, 240];
/** In grey levels: what rounding and compression do to a cell, and a change from frame to frame that is well above it. */
const [NOISE, TELLING_CHANGE] = [0.7, 2];
/** The share of a picture, and of its change, that a colour grade may leave unexplained. */
const [PICTURE_TOLERANCE, CHANGE_TOLERANCE] = [0.25, 0.35];

/** The fingerprint of a frame, from its stored luma at any resolution. */
export function fingerprintOf({ width, height, data }: GreyPicture, orientation: Orientation): Fingerprint {
  const span = (cell: number, side: number): number[] => [
    Math.floor((cell * side) / GRID),
    Math.ceil(((cell + 1) * side) / GRID),
  ];
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const { inverse } = uprightWarp({ width: GRID, height: GRID, orientation });
  return Uint8Array.from({ length: GRID * GRID }, (_, cell) => {
    const stored = inverse({ x: cell % GRID, y: Math.floor(cell / GRID) });
    const [[left, right], [top, bottom]] = [span(stored.x, width), span(stored.y, height)];
    let sum = 0;
    for (let y = top; y < bottom; y++) sum += sumOf(view, y * width + left, y * width + right);
    return Math.round(sum / ((right - left) * (bottom - top)));
  });
}

/** A frame's luma at a size that is enough for its fingerprint. */
export function loadSmall(frame: Frame, signal: AbortSignal): Promise<GreyPicture> {
  const factor = Math.max(1, Math.min(Math.round(longerSide(frame) / CHECKED_SIDE_PX), frame.width, frame.height));
  return loadGrey(frame, factor, signal);
}

/** The frame, but that it hands on its fingerprint whenever its luma is loaded. That saves decoding it again. */
export function fingerprinted(frame: Frame, keep: (print: Fingerprint) => void): Frame {
  const grey = async (factor: number, signal?: AbortSignal): Promise<GreyPicture> => {
    const picture = await loadGrey(frame, factor, signal);
    keep(fingerprintOf(picture, frame.orientation));
    return picture;
  };
  return { ...frame, load: Object.assign((signal?: AbortSignal) => frame.load(signal), frame.load, { grey }) };
}

/** Where to check a clip: the first run of frames in which the picture changes plainly, or else changes most. */
export function tellingRun(prints: readonly Fingerprint[]): [start: number, end: number] {
  const changes = prints.slice(0, REACH).map((_, i) => size(changeOf(prints.slice(i, i + RUN))));
  const candidates = changes.slice(0, Math.max(1, changes.length - RUN + 1));
  const enough = Math.min(TELLING_CHANGE, Math.max(...candidates));
  const start = candidates.findIndex((change) => change >= enough);
  return [start, start + RUN];
}

/**
 * Whether consecutive frames have the given fingerprints, but for brightness and contrast. The pictures tell scenes
 * apart. Their changes tell apart two takes of one scene, and a clip from a copy that starts some frames later.
 */
export async function haveFingerprints(
  frames: readonly Frame[],
  expected: readonly Fingerprint[],
  signal: AbortSignal,
): Promise<boolean> {
  const found: Fingerprint[] = [];
  for (const frame of frames) found.push(fingerprintOf(await loadSmall(frame, signal), frame.orientation));
  const [ours, theirs] = [found, expected].map((prints) => centred(prints.flatMap((print) => [...print])));
  const gain = size(theirs) > NOISE && size(ours) > NOISE ? size(theirs) / size(ours) : 1;
  const agree = (a: readonly number[], b: readonly number[], tolerance: number): boolean =>
    size(a.map((value, i) => gain * value - b[i])) <= NOISE * Math.max(1, gain) + tolerance * size(b);
  return agree(ours, theirs, PICTURE_TOLERANCE) && agree(changeOf(found), changeOf(expected), CHANGE_TOLERANCE);
}

/** The sum of a run of bytes, four at a time. */
function sumOf(bytes: DataView, start: number, end: number): number {
  let sum = 0;
  let i = start;
  for (; i + 4 <= end; i += 4) {
    const word = bytes.getUint32(i, true);
    const pairs = (word & 0x00ff00ff) + ((word >>> 8) & 0x00ff00ff);
    sum += (pairs & 0xffff) + (pairs >>> 16);
  }
  for (; i < end; i++) sum += bytes.getUint8(i);
  return sum;
}

function changeOf(prints: readonly Fingerprint[]): number[] {
  return prints.slice(1).flatMap((print, i) => Array.from(print, (level, cell) => level - prints[i][cell]));
}

function centred(values: readonly number[]): number[] {
  const middle = mean(values);
  return values.map((value) => value - middle);
}

/** The root mean square, and 0 of nothing. */
function size(values: readonly number[]): number {
  return Math.sqrt(mean(values.map((value) => value * value))) || 0;
}
