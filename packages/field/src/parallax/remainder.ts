import { createGrid, longerSide, resizeWarp, sampleGrid, shrink, toGrey } from '@rollstitch/core';
import type { FlowEstimator, GreyPicture, Neighbour, Picture, Point } from '@rollstitch/core';
import type { Size, TrajectoryCorrection, VectorGrid } from '@rollstitch/core';
import { fitScatteredField, type Sample } from './scattered-field.ts';

/** A frame's view of one adjacent frame. */
export interface Side {
  readonly neighbour: Neighbour;
  /** The flow to the neighbour that the camera's trajectory accounts for. */
  readonly cameraFlow: VectorGrid;
  /** The remainder: how each track's flow differs from that. */
  readonly samples: readonly Sample[];
}

/** A picture made small enough for dense flow. */
export interface Shrunken {
  readonly grey: GreyPicture;
  readonly factor: number;
}

const CAMERA_FLOW_CELLS = 32;
/** The longest side, in pixels, on which dense flow is computed. */
const MAX_FLOW_SIDE = 800;
/** The remainder is kept at about every fourth of those pixels: a power of two, as the renderer's mesh is. */
const DENSE_SPACING = 4;

/** Sets the tracks to an adjacent frame against the trajectory. */
export function sideToward({ frame, warp }: TrajectoryCorrection, neighbour: Neighbour): Side {
  const cameraFlow = createGrid(frame, longerSide(frame) / CAMERA_FLOW_CELLS, (vertex) => {
    const { x, y } = neighbour.warp.inverse(warp.forward(vertex));
    return { x: x - vertex.x || 0, y: y - vertex.y || 0 };
  });
  const matches = (neighbour.earlier ? neighbour.matches?.reversed() : neighbour.matches) ?? [];
  const samples = Array.from(matches, ({ x1, y1, x2, y2 }) => {
    const at = { x: x1, y: y1 };
    const expected = sampleGrid(cameraFlow, at);
    return { at, vector: { x: x2 - x1 - expected.x, y: y2 - y1 - expected.y } };
  });
  return { neighbour, cameraFlow, samples };
}

/** The remainder over the whole frame, spread from the tracks. */
export function sparseRemainder({ samples }: Side, size: Size): VectorGrid {
  return fitScatteredField(samples, size);
}

/** A picture as dense flow takes it. */
export function shrinkForFlow(picture: Picture): Shrunken {
  const factor = Math.ceil(longerSide(picture) / MAX_FLOW_SIDE);
  return { grey: shrink(toGrey(picture), factor), factor };
}

/** The remainder measured on the pixels, starting from the sparse one. */
export function denseRemainder(side: Side, own: Shrunken, other: Shrunken, flow: FlowEstimator): VectorGrid {
  const { frame } = side.neighbour;
  const { factor } = own;
  const toSmall = resizeWarp(1 / factor);
  const sparse = sparseRemainder(side, frame);
  const guess = createGrid(own.grey, side.cameraFlow.spacing / factor, (vertex): Point => {
    const at = toSmall.inverse(vertex);
    const [camera, rest] = [sampleGrid(side.cameraFlow, at), sampleGrid(sparse, at)];
    return { x: (camera.x + rest.x) / factor, y: (camera.y + rest.y) / factor };
  });
  const measured = flow(own.grey, other.grey, guess);
  return createGrid(frame, DENSE_SPACING * 2 ** Math.floor(Math.log2(factor)), (vertex) => {
    const total = sampleGrid(measured, toSmall.forward(vertex));
    const camera = sampleGrid(side.cameraFlow, vertex);
    return { x: factor * total.x - camera.x, y: factor * total.y - camera.y };
  });
}
