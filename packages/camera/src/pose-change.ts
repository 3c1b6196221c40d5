import type { Lens, Match } from '@rollstitch/core';
import { minimise, NormalEquations, type Loss } from '@rollstitch/math';
import { flowAlong, opticsOf, POSE_SIZE, TURN_SIZE, writeFlowMatrix, type CameraPose } from './flow.ts';
import { halfSide, sensorWarp, type Sensor } from './sensor.ts';

const UNKNOWNS = Array.from({ length: POSE_SIZE }, (_, k) => k);
/** Holds the travel where the matches lie too close together to tell it from a turn. Spread ones do not feel it. */
const RIDGE = 1e-7;
const ROBUST_ROUNDS = 8;

/**
 * The change of pose whose `poseWarp` best takes the start of each match to its end. With a `loss`, of errors in
 * pixels, it is the nearest such change to `start`.
 */
export function fitPoseChange(
  sensor: Sensor,
  lens: Lens,
  matches: readonly Match[],
  zoom = 1,
  robust?: { readonly loss: Loss; readonly start: CameraPose },
): CameraPose {
  const [optics, { forward }, unit] = [opticsOf(lens), sensorWarp(sensor), halfSide(sensor)];
  const b = new Float64Array(2 * POSE_SIZE);
  const [alongX, alongY] = [b.subarray(0, POSE_SIZE), b.subarray(POSE_SIZE)];
  const linearise = (change: CameraPose, system: NormalEquations): void => {
    for (const { x1, y1, x2, y2 } of matches) {
      const [from, to] = [forward({ x: x1, y: y1 }), forward({ x: x2, y: y2 })];
      writeFlowMatrix(optics, zoom, (from.x + to.x) / 2, (from.y + to.y) / 2, b);
      const errorX = to.x - from.x - flowAlong(0, b, change);
      const errorY = to.y - from.y - flowAlong(1, b, change);
      if (Number.isNaN(errorX + errorY)) continue;
      const weight = robust?.loss.weight(unit * unit * (errorX * errorX + errorY * errorY)) ?? 1;
      system.addEquation(UNKNOWNS, alongX, errorX, weight);
      system.addEquation(UNKNOWNS, alongY, errorY, weight);
    }
    for (let k = TURN_SIZE; k < POSE_SIZE; k++) system.add(k, k, RIDGE);
  };
  return minimise<CameraPose>(
    { system: new NormalEquations(POSE_SIZE), linearise, move: (change, step) => change.map((v, k) => v + step[k]) },
    robust?.start ?? new Float64Array(POSE_SIZE),
    robust ? ROBUST_ROUNDS : 1,
  );
}
