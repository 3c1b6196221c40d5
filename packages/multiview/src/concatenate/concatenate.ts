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
import type { AlignedPair, Frame, Layout, Lens, Motion, Placement, RectifyingMotion, Warp } from '@rollstitch/core';
import type { OperatorFunction } from 'rxjs';
import { checkFrameChoice, checkLayoutOptions, type LayoutOptions } from '../options.ts';
import { boundsOf } from './bounds.ts';
import { chainWarps } from './chain.ts';
import type { Link, TreeNode } from '../pair-forest.ts';
import { growTree } from './pair-tree.ts';
import { fitsPlane, layOutRays } from './lay-out-rays.ts';
import { chainRays, type ChainedView } from './ray-chain.ts';
import { selfCalibrate } from './self-calibrate.ts';
import { straighten } from './straighten.ts';
import { thinOut } from './thin-out.ts';

/** Options of {@link concatenate}. */
export interface ConcatenateOptions extends Omit<LayoutOptions, 'all'> {
  /** Default `plane`: the middle frame's, as in the paper. `auto` leaves it where the view is too wide for it. */
  readonly projection?: LayoutOptions['projection'];
  /** For any other canvas. Default: the lens under which the pairs are most nearly rotations. */
  readonly lens?: Lens;
  /** Whether the plane is the middle frame's rectified picture, which takes a rolling-shutter motion. Default false. */
  readonly rectify?: boolean;
  /** Whether to undo the bending that builds up along a long chain of pairs. The paper does not. Default true. */
  readonly straighten?: boolean;
}

/** The frames as the pairs join them, from the middle one outward. */
interface Chain {
  readonly tree: readonly TreeNode[];
  readonly isDrawn: (frame: Frame) => boolean;
  /** Whether each frame is joined only to the next. */
  readonly isClip: boolean;
  readonly straightens: boolean;
  /** The warp from a frame to its rectified picture, or none. */
  readonly ownPicture: (frame: Frame) => Warp;
}

/** A frame whose box on the canvas is this many times its own area, and the middle frame's, has run away. */
const MAX_GROWTH = 25;
/** A frame of a clip is drawn once the view has moved by this share of it. */
const STRIDE = 0.15;
/** Up to this many frames, a chain is too short to bend, and the middle frame stays exactly as it is. */
const SHORT_CHAIN = 8;
/** Mesh cells along a frame. The coarse mesh lets the fine bends of each pair fade instead of adding up. */
const [FINE_CELLS, COARSE_CELLS] = [64, 16];
/** Enough to tell how wide the view is. */
const ROUGH_CELLS = 4;

/**
 * The paper's panorama (Section 5.2): each frame goes onto the plane of the middle one through the warps of the pairs between them.
 * On a cylinder or a sphere the same warps join the frames' rays. Takes the consecutive pairs of a clip, or all pairs of a set of photos.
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
  return createCollectingStage((pairs, signal) => layOut(pairs, options, signal));
}

async function layOut(
  pairs: readonly AlignedPair[],
  options: ConcatenateOptions,
  signal: AbortSignal,
): Promise<Layout> {
  const { rectify = false, exclude = [], onWarning } = options;
  const frames = [
    ...new Map(pairs.flatMap(({ from, to }) => [from, to]).map((frame) => [frame.index, frame])).values(),
  ];
  checkFrameChoice(options, frames, frames);
  const excluded = new Set(exclude);
  const isDrawn = ({ index }: Frame): boolean => !excluded.has(index);
  const tree = growTree(pairs, isDrawn, onWarning);
  const nodes = new Map(tree.map((node) => [node.frame.index, node]));
  const isClip = pairs.length < frames.length;
  const chain: Chain = {
    tree,
    isDrawn,
    isClip,
    straightens: isClip && frames.length > SHORT_CHAIN && options.straighten !== false,
    ownPicture: ({ index }) => (rectify ? rectifyingWarpOf(index, nodes.get(index)?.links) : IDENTITY_WARP),
  };
  const layout = (await layOutRound(pairs, chain, options, signal)) ?? layOutFlat(chain, options);
  const motion = pairs.map(({ fit }) => fit).find((fit) => fit.ok)?.motion;
  return { ...layout, ...(motion && rectifies(motion) && { readout: motion.readout }) };
}

/** The layout round the camera, unless the middle frame's plane is asked for, is enough, or is all that there is. */
async function layOutRound(
  pairs: readonly AlignedPair[],
  chain: Chain,
  options: ConcatenateOptions,
  signal: AbortSignal,
): Promise<Layout | undefined> {
  const { tree, isDrawn, isClip, straightens, ownPicture } = chain;
  const { projection = 'plane', level, centre, lens, onWarning } = options;
  const isSteered = Boolean(level || centre?.yaw || centre?.pitch);
  if (projection === 'plane' && !isSteered) return undefined;
  const mayBeFlat = projection === 'auto' && !isSteered;
  const lensOf = lens ? (): Lens => lens : selfCalibrate(pairs);
  if (!lensOf) {
    const travels = `The camera of ${tree[0].frame.footage.name} travels rather than turns`;
    if (!mayBeFlat) onWarning?.(`${travels}, so the canvas is its middle frame's plane.`);
    return undefined;
  }
  const viewsWith = (cells: number): ChainedView[] =>
    [...chainRays(tree, lensOf, ownPicture, cells)]
      .filter(({ frame }) => isDrawn(frame))
      .sort((a, b) => a.frame.index - b.frame.index);
  if (mayBeFlat && fitsPlane(viewsWith(ROUGH_CELLS))) return undefined;
  // A focal length that the pairs do not show may be that of a camera that travels, which a plane holds however far.
  if (mayBeFlat && lensOf(tree[0].frame).source === 'assumed' && staysOnPlane(chain)) return undefined;
  options.onProgress?.({ step: 'aligning', done: 0, total: 1 });
  const views = viewsWith(straightens ? COARSE_CELLS : FINE_CELLS);
  options.onProgress?.({ step: 'aligning', done: 1, total: 1 });
  const straightenTo = straightens ? ownPicture : undefined;
  return layOutRays({ views, lensOf, thins: isClip, straightenTo }, { ...options, projection }, signal);
}

function layOutFlat({ tree, isDrawn, isClip, straightens, ownPicture }: Chain, options: ConcatenateOptions): Layout {
  const middle = tree[0].frame;
  const plane = composeWarps(ownPicture(middle), displayWarp(middle));
  const placements: Placement[] = [];
  let done = 0;
  for (const [frame, warp] of chainWarps(tree, plane, straightens ? COARSE_CELLS : FINE_CELLS)) {
    options.onProgress?.({ step: 'aligning', done: ++done, total: tree.length });
    if (!isDrawn(frame)) continue;
    if (!warp || hasRunAway({ frame, warp }, middle)) throw runaway(frame, middle);
    placements.push({ frame, warp });
  }

  placements.sort((a, b) => a.frame.index - b.frame.index);
  const straight = straightens ? straighten(placements, ownPicture) : IDENTITY_WARP;
  const drawn = (isClip ? thinOut(placements, STRIDE, options.pin) : placements).map(({ frame, warp }) => ({
    frame,
    warp: composeWarps(warp, straight),
  }));
  const { x, y, width, height } = boundsOf(drawn);
  const toCanvas = scaleWarp(1, { x: -x, y: -y });
  return {
    width,
    height,
    placements: drawn.map(({ frame, warp }) => ({ frame, warp: composeWarps(warp, toCanvas) })),
    projection: { kind: 'plane' },
  };
}

function staysOnPlane({ tree, isDrawn }: Chain): boolean {
  return [...chainWarps(tree, IDENTITY_WARP, COARSE_CELLS)].every(
    ([frame, warp]) => !isDrawn(frame) || (warp && !hasRunAway({ frame, warp }, tree[0].frame)),
  );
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
      'Set `projection` to auto, use the method auto, or take fewer frames with `from` and `to`.',
  );
}
