import { createGrid, fitDisplacement, longerSide, Matches, sampleGrid, shrink, toGrey } from '@rollstitch/core';
import type { FlowEstimator, GreyPicture, Neighbour, Picture, VectorGrid } from '@rollstitch/core';
import { addGrid, COARSE_CELLS, zerosLike } from './grids.ts';

/** A frame's view of one adjacent frame. Both grids have the same vertices. */
export interface Side {
  readonly neighbour: Neighbour;
  /** The flow to the neighbour that the camera's trajectory accounts for. */
  readonly cameraFlow: VectorGrid;
  /** How the scene's flow differs from that. */
  readonly remainder: VectorGrid;
  /** For each vertex, by how many grey levels the pictures differ along the flow. Absent if they were not compared. */
  readonly mismatch?: Float32Array;
}

/** An estimator that may answer later, from another thread. */
export type AnyFlowEstimator = (...input: Parameters<FlowEstimator>) => VectorGrid | Promise<VectorGrid>;

/** A picture made small enough for dense flow. */
export interface Shrunken {
  readonly grey: GreyPicture;
  readonly factor: number;
}

/** Far from any track, over a bare wall for one, it sinks smoothly to zero. */
const MEMBRANE = { degree: 1, spans: COARSE_CELLS, moving: 0.002, stretching: 0.1, bending: 0 } as const;

/** Whether a neighbour is the exposure just before or after, and was tracked. */
export function isAdjacent({ matches, parallaxPx }: Neighbour): boolean {
  return matches !== undefined || parallaxPx !== undefined;
}

/**
 * A side with no remainder yet.
 *
 * @param rectifying How far the camera's trajectory moves each vertex of the frame to rectify it.
 */
export function sideToward(neighbour: Neighbour, rectifying: VectorGrid): Side {
  const cameraFlow = createGrid(neighbour.frame, rectifying.spacing, (vertex) => {
    const shift = sampleGrid(rectifying, vertex);
    const { x, y } = neighbour.warp.inverse({ x: vertex.x + shift.x, y: vertex.y + shift.y });
    return { x: x - vertex.x || 0, y: y - vertex.y || 0 };
  });
  return { neighbour, cameraFlow, remainder: zerosLike(cameraFlow) };
}

/** A side with the remainder spread from its tracks. */
export function withTrackedRemainder(side: Side): Side {
  const { neighbour, cameraFlow } = side;
  if (!neighbour.matches) return side;
  const { coordinates } = neighbour.matches;
  const [own, other] = neighbour.earlier ? [2, 0] : [0, 2];
  const rest = new Float64Array(coordinates.length);
  for (let i = 0; i < rest.length; i += 4) {
    const x = (rest[i] = coordinates[i + own]);
    const y = (rest[i + 1] = coordinates[i + own + 1]);
    const expected = sampleGrid(cameraFlow, { x, y });
    rest[i + 2] = coordinates[i + other] - expected.x;
    rest[i + 3] = coordinates[i + other + 1] - expected.y;
  }
  const displacement = fitDisplacement(new Matches(rest), neighbour.frame, MEMBRANE);
  return { ...side, remainder: createGrid(neighbour.frame, cameraFlow.spacing, displacement) };
}

/** A picture's luma, shrunk by the least whole factor that brings its longer side within `maxSide`. */
export function shrinkTo(maxSide: number, picture: Picture): Shrunken {
  const factor = Math.min(Math.ceil(longerSide(picture) / maxSide), picture.width, picture.height);
  return { grey: shrink(toGrey(picture), factor), factor };
}

/**
 * A side with the remainder measured on the pixels, at vertices `spacing` apart. The one that it has is only a hint:
 * as a guess, its lumps would stay wherever there is little texture.
 */
export async function withMeasuredRemainder(
  side: Side,
  own: Shrunken,
  other: Shrunken,
  flow: AnyFlowEstimator,
  spacing: number,
): Promise<Side> {
  const { neighbour } = side;
  const { grey, factor } = own;
  const guess = createGrid(grey, side.cameraFlow.spacing / factor);
  addGrid(guess, side.cameraFlow, factor);
  const tracked = addGrid({ ...guess, vectors: guess.vectors.slice() }, side.remainder, factor);
  const cameraFlow = addGrid(createGrid(neighbour.frame, spacing), side.cameraFlow);
  const remainder = addGrid(zerosLike(cameraFlow), await flow(grey, other.grey, guess, [tracked]), 1 / factor);
  for (let i = 0; i < remainder.vectors.length; i++) remainder.vectors[i] -= cameraFlow.vectors[i];
  return { neighbour, cameraFlow, remainder };
}
