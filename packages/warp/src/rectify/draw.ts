import type { DeepPicture, Picture } from '@rollstitch/core';
import { withKernel } from '../kernel.ts';
import type { Mesh } from '../mesh.ts';
import { darkOf, putMesh, takePicture } from '../planes.ts';
import { drawPicture } from '../remap.ts';
import { blendFrame, type Blend } from './blend.ts';
import { fillBorder, type Border } from './border-fill.ts';

/** All that it takes to draw one rectified frame, as plain data. Its pictures are in one format. */
export interface DrawingJob<P = Picture | DeepPicture> {
  readonly picture: P;
  readonly mesh: Mesh;
  readonly blends: readonly Blend[];
  readonly border: Border;
}

/** Draws a frame through its mesh, mixes in the frames that are aligned with it, and fills its border. */
export function drawFrame<P extends Picture | DeepPicture>({ picture, mesh, blends, border }: DrawingJob<P>): P {
  return withKernel((kernel) => {
    const planes = drawPicture(kernel, picture, putMesh(kernel, mesh));
    const drawing = { planes, darks: planes.map(({ bits }, plane) => darkOf(picture, plane, bits)) };
    for (const blend of blends) blendFrame(kernel, drawing, mesh, blend);
    if (border.fillers.length > 0) fillBorder(kernel, drawing, border);
    return takePicture(kernel, planes, picture);
  });
}
