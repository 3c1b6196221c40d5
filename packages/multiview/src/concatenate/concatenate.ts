import {
  composeWarps,
  createCollectingStage,
  homographyWarp,
  IDENTITY_WARP,
  invalidOption,
  outlineOf,
  RollstitchError,
  scaleWarp,
  uprightWarp,
} from '@rollstitch/core';
import type {
  AlignedPair,
  Frame,
  Layout,
  Motion,
  Placement,
  Rect,
  RectifyingMotion,
  Reporting,
  Warp,
} from '@rollstitch/core';
import type { OperatorFunction } from 'rxjs';
import { chainWarps } from './chain.ts';
import { growTree, type TreeNode } from './pair-tree.ts';
import { thinOut } from './thin-out.ts';

/** Options of {@link concatenate}. */
export interface ConcatenateOptions extends Reporting {
  /** Whether the plane is the middle frame's rectified picture, which takes a rolling-shutter motion. Default false. */
  readonly rectify?: boolean;
  /** Indices of frames that must be drawn. */
  readonly pin?: readonly number[];
  /** Indices of frames that are chained through but not drawn. */
  readonly exclude?: readonly number[];
}

/** A frame whose box on the canvas is this many times its own area, and the middle frame's, has run away. */
const MAX_GROWTH = 25;

/**
 * The paper's panorama: each frame goes onto the plane of the middle one through the warps of the pairs between them.
 * Takes the consecutive pairs of a clip, or all pairs of a set of photos.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstAcc()), fitField(rsApap()), concatenate({ rectify: true }), stitch());
 */
export function concatenate(
  options?: ConcatenateOptions & { readonly rectify?: false },
): OperatorFunction<AlignedPair, Layout>;
export function concatenate(options: ConcatenateOptions): OperatorFunction<AlignedPair<RectifyingMotion>, Layout>;
export function concatenate(options: ConcatenateOptions = {}): OperatorFunction<AlignedPair, Layout> {
  const { pin = [], exclude = [] } = options;
  const both = pin.find((index) => exclude.includes(index));
  if (both !== undefined) throw invalidOption('pin', 'frames that are not excluded', both);
  return createCollectingStage((pairs) => layOut(pairs, options));
}

function layOut(pairs: readonly AlignedPair[], options: ConcatenateOptions): Layout {
  const { rectify = false, pin = [], exclude = [], onProgress, onWarning } = options;
  const indices = new Set(pairs.flatMap(({ from, to }) => [from.index, to.index]));
  const stray = pin.find((index) => !indices.has(index));
  if (stray !== undefined) throw invalidOption('pin', 'frames among those read', stray);
  const excluded = new Set(exclude);
  if ([...indices].every((index) => excluded.has(index))) throw invalidOption('exclude', 'some frames', 'all');

  const tree = growTree(pairs, (frame) => !excluded.has(frame.index), onWarning);
  const middle = tree[0].frame;
  const plane = composeWarps(rectify ? rectifyingWarpOf(tree[0]) : IDENTITY_WARP, displayWarp(middle));
  const placements: Placement[] = [];
  let done = 0;
  for (const [frame, warp] of chainWarps(tree, plane)) {
    onProgress?.({ step: 'aligning', done: ++done, total: tree.length });
    if (excluded.has(frame.index)) continue;
    if (!warp || hasRunAway({ frame, warp }, middle)) throw runaway(frame, middle);
    placements.push({ frame, warp });
  }

  placements.sort((a, b) => a.frame.index - b.frame.index);
  const drawn = pairs.length < indices.size ? thinOut(placements, pin) : placements;
  const { x, y, width, height } = boundsOf(drawn);
  const toCanvas = scaleWarp(1, { x: -x, y: -y });
  const motion = pairs.map(({ fit }) => fit).find((fit) => fit.ok)?.motion;
  return {
    width,
    height,
    placements: drawn.map(({ frame, warp }) => ({ frame, warp: composeWarps(warp, toCanvas) })),
    projection: { kind: 'plane' },
    ...(motion && rectifies(motion) && { readout: motion.readout }),
  };
}

function rectifies(motion: Motion): motion is RectifyingMotion {
  return 'rectifyingWarp' in motion;
}

/** By the pair that the frame starts, as in the paper, or else by one that it ends. */
function rectifyingWarpOf({ frame, links }: TreeNode): Warp {
  const link = links.find(({ pair }) => pair.from.index === frame.index) ?? links.at(0);
  if (!link?.pair.fit.ok) return IDENTITY_WARP;
  const { from, fit } = link.pair;
  if (!rectifies(fit.motion)) throw invalidOption('rectify', 'false after a global-shutter model', true);
  return fit.motion.rectifyingWarp(from.index === frame.index ? 'from' : 'to', 'middle');
}

/** To an upright picture with square pixels. Pixels are stretched to be square, never squeezed. */
function displayWarp(frame: Frame): Warp {
  const [across, down] = [Math.max(frame.pixelAspect, 1), Math.max(1 / frame.pixelAspect, 1)];
  const [x, y] = frame.orientation > 4 ? [down, across] : [across, down];
  return composeWarps(uprightWarp(frame), homographyWarp([x, 0, 0, 0, y, 0, 0, 0, 1]));
}

function hasRunAway(placement: Placement, middle: Frame): boolean {
  const { width, height } = boundsOf([placement]);
  const { frame } = placement;
  return !(width * height < MAX_GROWTH * Math.max(frame.width * frame.height, middle.width * middle.height));
}

function runaway(frame: Frame, middle: Frame): RollstitchError {
  return new RollstitchError(
    'runaway-canvas',
    `The canvas runs away at ${frame.name}: the view has turned or travelled too far from ${middle.name} to share its plane. ` +
      'Use the method auto, which has curved canvases, or take fewer frames with `from` and `to`.',
  );
}

/** The whole pixels that hold the placements. */
function boundsOf(placements: readonly Placement[]): Rect {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { frame, warp } of placements) {
    for (const { x, y } of outlineOf(frame, 16).map(warp.forward)) {
      [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
    }
  }
  const [x, y] = [Math.round(left), Math.round(top)];
  return { x, y, width: Math.round(right) - x + 1, height: Math.round(bottom) - y + 1 };
}
