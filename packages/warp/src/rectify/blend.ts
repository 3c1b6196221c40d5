import type { BlendedFrame, DeepPicture, Picture } from '@rollstitch/core';
import type { WarpKernel } from '../kernel.ts';
import type { Mesh } from '../mesh.ts';
import { interpolateMesh, putMesh, putPicture } from '../planes.ts';
import { mixFrame, type Drawing } from './mix.ts';

/** A blended frame with its pixels. */
export interface Blend extends Omit<BlendedFrame, 'frame'> {
  readonly picture: Picture | DeepPicture;
}

/** Mixes another frame in all over a drawing, which was drawn through `mesh`. */
export function blendFrame(kernel: WarpKernel, drawing: Drawing, mesh: Mesh, blend: Blend): void {
  kernel.scoped(() => {
    const [positions, shares] = followFlow(mesh, blend).map((vectors) => putMesh(kernel, { ...mesh, vectors }));
    mixFrame(kernel, drawing, putPicture(kernel, blend.picture), (plane) => {
      const seen = interpolateMesh(kernel, drawing.planes[plane], shares);
      return [{ mesh: positions, seen, takeShares: () => seen }];
    });
  });
}

/** For each vertex of a frame's mesh, its position in the blended frame, and as x of a second mesh its share. */
function followFlow({ vectors }: Mesh, { flow, shares }: Blend): [Float32Array, Float32Array] {
  const { columns, rows, spacing } = flow;
  const [positions, weights] = [vectors.slice(), new Float32Array(vectors.length)];
  for (let i = 0; i < vectors.length; i += 2) {
    const u = Math.min(Math.max(vectors[i] / spacing, 0), columns - 1 - 1e-6);
    const v = Math.min(Math.max(vectors[i + 1] / spacing, 0), rows - 1 - 1e-6);
    if (!(u + v >= 0)) continue;
    const first = (v | 0) * columns + (u | 0);
    const s = u - (u | 0);
    const t = v - (v | 0);
    for (let corner = 0; corner < 4; corner++) {
      const vertex = first + (corner & 1) + (corner >> 1) * columns;
      const weight = (corner & 1 ? s : 1 - s) * (corner >> 1 ? t : 1 - t);
      positions[i] += weight * flow.vectors[2 * vertex];
      positions[i + 1] += weight * flow.vectors[2 * vertex + 1];
      weights[i] += weight * shares[vertex];
    }
  }
  return [positions, weights];
}
