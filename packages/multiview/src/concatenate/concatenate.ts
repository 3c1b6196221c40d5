import {
  composeWarps,
  createCollectingStage,
  homographyWarp,
  IDENTITY_WARP,
  invalidOption,
  RollstitchError,
  scaleWarp,
  uprightWarp,
} from '@rollstitch/core';
import type { AlignedPair, Frame, Layout, Motion, Placement, RectifyingMotion, Warp } from '@rollstitch/core';
import type { OperatorFunction } from 'rxjs';
import { checkFrameChoice, checkLayoutOptions, type LayoutOptions } from '../options.ts';
import { boundsOf } from './bounds.ts';
import { chainWarps } from './chain.ts';
import type { Link } from '../pair-forest.ts';
import { growTree } from './pair-tree.ts';
import { straighten } from './straighten.ts';
import { thinOut } from './thin-out.ts';

/** Options of {@link concatenate}. */
export interface ConcatenateOptions extends Omit<LayoutOptions, 'projection'> {
  /** Whether the plane is the middle frame's rectified picture, which takes a rolling-shutter motion. Default false. */
  readonly rectify?: boolean;
  /** Whether to undo the bending that builds up along a long chain of pairs. The paper does not. Default true. */
  readonly straighten?: boolean;
}

/** A frame whose box on the canvas is this many times its own area, and the middle frame's, has run away. */
const MAX_GROWTH = 25;
/** A frame of a clip is drawn once the view has moved by this share of it. */
const STRIDE = 0.15;
/** Up to this many frames, a chain is too short to bend, and the middle frame stays exactly as it is. */
const SHORT_CHAIN = 8;
/** Mesh cells along a frame. The coarse mesh lets the fine bends of each pair fade instead of adding up. */
const [FINE_CELLS, COARSE_CELLS] = [64, 16];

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
  checkLayoutOptions(options);
  return createCollectingStage((pairs) => layOut(pairs, options));
}

function layOut(pairs: readonly AlignedPair[], options: ConcatenateOptions): Layout {
  const { rectify = false, pin = [], exclude = [], onProgress, onWarning } = options;
  const frames = [
    ...new Map(pairs.flatMap(({ from, to }) => [from, to]).map((frame) => [frame.index, frame])).values(),
  ];
  checkFrameChoice(options, frames, frames);
  const excluded = new Set(exclude);

  const tree = growTree(pairs, (frame) => !excluded.has(frame.index), onWarning);
  const middle = tree[0].frame;
  const nodes = new Map(tree.map((node) => [node.frame.index, node]));
  const ownPicture = ({ index }: Frame): Warp =>
    rectify ? rectifyingWarpOf(index, nodes.get(index)?.links) : IDENTITY_WARP;
  const plane = composeWarps(ownPicture(middle), displayWarp(middle));
  const isChain = pairs.length < frames.length;
  const straightens = isChain && frames.length > SHORT_CHAIN && options.straighten !== false;
  const placements: Placement[] = [];
  let done = 0;
  for (const [frame, warp] of chainWarps(tree, plane, straightens ? COARSE_CELLS : FINE_CELLS)) {
    onProgress?.({ step: 'aligning', done: ++done, total: tree.length });
    if (excluded.has(frame.index)) continue;
    if (!warp || hasRunAway({ frame, warp }, middle)) throw runaway(frame, middle);
    placements.push({ frame, warp });
  }

  placements.sort((a, b) => a.frame.index - b.frame.index);
  const straight = straightens ? straighten(placements, ownPicture) : IDENTITY_WARP;
  const drawn = (isChain ? thinOut(placements, STRIDE, pin) : placements).map(({ frame, warp }) => ({
    frame,
    warp: composeWarps(warp, straight),
  }));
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
function rectifyingWarpOf(index: number, links: readonly Link[] = []): Warp {
  const link = links.find(({ pair }) => pair.from.index === index) ?? links.at(0);
  if (!link?.pair.fit.ok) return IDENTITY_WARP;
  const { from, fit } = link.pair;
  if (!rectifies(fit.motion)) throw invalidOption('rectify', 'false after a global-shutter model', true);
  return fit.motion.rectifyingWarp(from.index === index ? 'from' : 'to', 'middle');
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
