import { createGrid, fitDisplacement, longerSide, Matches, sampleGrid, shrink, toGrey } from '@rollstitch/core';
import type { FlowEstimator, GreyPicture, Neighbour, Picture } from '@rollstitch/core';
import type { TrajectoryCorrection, VectorGrid } from '@rollstitch/core';
import { addGrid, tabulateShifts } from './grids.ts';

/** A frame's view of one adjacent frame. */
export interface Side {
  readonly neighbour: Neighbour;
  /** The flow to the neighbour that the camera's trajectory accounts for. */
  readonly cameraFlow: VectorGrid;
  /** The remainder: each track with that flow taken away. */
  readonly samples: Matches;
}

/** A picture made small enough for dense flow. */
export interface Shrunken {
  readonly grey: GreyPicture;
  readonly factor: number;
}

/** The longest side, in pixels, on which dense flow is computed. */
const MAX_FLOW_SIDE = 800;
/** The remainder is kept at about every fourth of those pixels: a power of two, as the renderer's mesh is. */
const DENSE_SPACING = 4;

/** Far from any track, over a bare wall for one, it sinks smoothly to zero. */
const MEMBRANE = { degree: 1, spans: 32, moving: 0.002, stretching: 0.1, bending: 0 } as const;

/** Sets the tracks to an adjacent frame against the trajectory. */
export function sideToward({ frame, warp }: TrajectoryCorrection, neighbour: Neighbour): Side {
  const cameraFlow = tabulateShifts((point) => neighbour.warp.inverse(warp.forward(point)), frame);
  const matches = (neighbour.earlier ? neighbour.matches?.reversed() : neighbour.matches) ?? [];
  const samples = Matches.from(
    Array.from(matches, ({ x1, y1, x2, y2 }) => {
      const expected = sampleGrid(cameraFlow, { x: x1, y: y1 });
      return { x1, y1, x2: x2 - expected.x, y2: y2 - expected.y };
    }),
  );
  return { neighbour, cameraFlow, samples };
}

/** The remainder over the whole frame, spread from the tracks. */
export function sparseRemainder({ samples, neighbour }: Side): VectorGrid {
  const { frame } = neighbour;
  return createGrid(frame, longerSide(frame) / MEMBRANE.spans, fitDisplacement(samples, frame, MEMBRANE));
}

/** A picture as dense flow takes it. */
export function shrinkForFlow(picture: Picture): Shrunken {
  const factor = Math.min(Math.ceil(longerSide(picture) / MAX_FLOW_SIDE), picture.width, picture.height);
  return { grey: shrink(toGrey(picture), factor), factor };
}

/** The remainder measured on the pixels, starting from the sparse one. */
export function denseRemainder(side: Side, own: Shrunken, other: Shrunken, flow: FlowEstimator): VectorGrid {
  const { grey, factor } = own;
  const guess = createGrid(grey, side.cameraFlow.spacing / factor);
  addGrid(guess, side.cameraFlow, factor);
  addGrid(guess, sparseRemainder(side), factor);
  const remainder = createGrid(side.neighbour.frame, DENSE_SPACING * 2 ** Math.floor(Math.log2(factor)));
  addGrid(remainder, flow(grey, other.grey, guess), 1 / factor);
  return addGrid(remainder, side.cameraFlow, 1, -1);
}
