import { toRgba, toYuv, type DeepPicture, type Picture } from '@rollstitch/core';
import type { BorderPlan, Filler } from './border-plan.ts';
import type { WarpKernel } from '../kernel.ts';
import type { Mesh } from '../mesh.ts';
import { measureDepth, putMesh, putPicture, regionIn, type Plane } from '../planes.ts';
import { mixFrame, type Drawing } from './mix.ts';

/** What is known of each sample of one plane within a gap: the addresses of the floats that `takeShare` keeps. */
interface Tally {
  readonly unseen: number;
  readonly total: number;
}

/** A plan with the pixels of its fillers. */
export interface Border extends Omit<BorderPlan, 'fillers'> {
  readonly fillers: readonly (Omit<Filler, 'frame'> & { readonly picture: Picture | DeepPicture })[];
}

/** Mixes a border's fillers into a drawing. */
export function fillBorder(kernel: WarpKernel, drawing: Drawing, { gaps, fillers, featherPx }: Border): void {
  const { planes } = drawing;
  const tallies = planes.map((target) => gaps.map((mesh) => startTally(kernel, target, mesh, featherPx)));
  fillers.forEach(({ meshes, picture }) =>
    kernel.scoped(() => {
      const sources = putPicture(kernel, picture);
      const loaded = [...meshes].map(([gap, mesh]) => ({ gap, mesh: putMesh(kernel, mesh) }));
      mixFrame(kernel, drawing, sources, (plane) =>
        loaded.map(({ gap, mesh }) => {
          const tally = tallies[plane][gap];
          const depth = measureDepth(kernel, sources[plane], mesh);
          const takeShares = (): number => takeShare(kernel, planes[plane], mesh, depth, tally, featherPx);
          return { mesh, seen: depth, unseen: tally.unseen, takeShares };
        }),
      );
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

/** Enters one more frame in a tally. Its `depth` becomes its share of each sample, and is returned. */
function takeShare(
  kernel: WarpKernel,
  target: Plane,
  mesh: Mesh,
  depth: number,
  tally: Tally,
  featherPx: number,
): number {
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
  return depth;
}
