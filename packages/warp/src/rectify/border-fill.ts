import { clamp, toRgba, toYuv, type DeepPicture, type Picture } from '@rollstitch/core';
import type { BorderPlan } from './border-plan.ts';
import type { WarpKernel } from '../kernel.ts';
import type { Mesh } from '../mesh.ts';
import { measureDepth, pixelBytesOf, putMesh, putPicture, regionIn, resample, type Plane } from '../planes.ts';

/** What is known of each sample of one plane within a gap: the addresses of the floats that `takeShare` keeps. */
interface Tally {
  readonly unseen: number;
  readonly total: number;
}

/** The most that a neighbour is brightened or darkened. */
const MAX_GAIN = 1.25;
/** Added to both sums of a gain, so that a small or dark overlap asks for none. In samples of mid grey. */
const GAIN_PRIOR = 50;

/** Mixes the `pictures` of a plan's fillers into the planes of a rectified picture. */
export function fillBorder(
  kernel: WarpKernel,
  targets: readonly Plane[],
  { gaps, fillers, featherPx }: BorderPlan,
  pictures: readonly (Picture | DeepPicture)[],
): void {
  const tallies = targets.map((target) => gaps.map((mesh) => startTally(kernel, target, mesh, featherPx)));
  fillers.forEach(({ meshes }, filler) =>
    kernel.scoped(() => {
      putPicture(kernel, pictures[filler]).forEach((source, plane) => {
        const parts = [...meshes].map(([gap, mesh]) => ({ mesh, tally: tallies[plane][gap] }));
        mixPlane(kernel, source, targets[plane], parts, featherPx);
      });
    }),
  );
}

/** A picture in the format of another. The frames of one video agree already, but images of a set need not. */
export function inFormatOf(model: Picture, picture: Picture): Picture {
  if (model.format === 'rgba') return toRgba(picture);
  return picture.format === 'rgba' ? toYuv(picture, model.colour) : picture;
}

function startTally(kernel: WarpKernel, target: Plane, mesh: Mesh, featherPx: number): Tally {
  const { width, height } = regionIn(target, mesh.region);
  const count = width * height;
  const tally = { unseen: kernel.allocate(4 * count), total: kernel.allocate(4 * count) };
  kernel.floats(tally.unseen, count).fill(1);
  kernel.floats(tally.total, count).fill(0);
  kernel.scoped(() =>
    takeShare(kernel, target, mesh, measureDepth(kernel, target, putMesh(kernel, mesh)), tally, featherPx),
  );
  return tally;
}

function takeShare(
  kernel: WarpKernel,
  target: Plane,
  mesh: Mesh,
  depth: number,
  tally: Tally,
  featherPx: number,
): void {
  const { x, y, width, height } = regionIn(target, mesh.region);
  const { subsampling } = target;
  kernel.call.takeShare(
    depth,
    x,
    y,
    width,
    height,
    subsampling.x,
    subsampling.y,
    target.width,
    target.height,
    featherPx,
    tally.unseen,
    tally.total,
  );
}

/** One gain serves all gaps, so that no step shows between them. */
function mixPlane(
  kernel: WarpKernel,
  source: Plane,
  target: Plane,
  parts: readonly { mesh: Mesh; tally: Tally }[],
  featherPx: number,
): void {
  const { channels, bits } = target;
  const pixelBytes = pixelBytesOf(target);
  const stride = target.width * pixelBytes;
  const sums = kernel.put(new Float32Array(8).fill(GAIN_PRIOR * 2 ** (bits - 1)));
  const patches = parts.map(({ mesh, tally }) => {
    const { x, y, width, height } = regionIn(target, mesh.region);
    const loaded = putMesh(kernel, mesh);
    const corner = target.address + y * stride + x * pixelBytes;
    const pixels = kernel.allocate(width * height * pixelBytes);
    resample(kernel, source, loaded, pixels);
    const shares = measureDepth(kernel, source, loaded);
    kernel.call.sumOverlap(pixels, shares, tally.unseen, width, height, channels, bits, corner, stride, sums);
    takeShare(kernel, target, mesh, shares, tally, featherPx);
    return { pixels, shares, width, height, corner };
  });
  const totals = kernel.floats(sums, 8);
  const [red, green, blue] = [0, 1, 2].map((c) => clamp(totals[4 + c] / totals[c], 1 / MAX_GAIN, MAX_GAIN));
  const gains = kernel.put(Float32Array.of(red, green, blue, 1));
  for (const { pixels, shares, width, height, corner } of patches) {
    kernel.call.mixPatch(pixels, shares, gains, width, height, channels, bits, corner, stride);
  }
}
