import { USUAL_LENS } from '@rollstitch/camera';
import { NOWHERE, type Matches, type Point } from '@rollstitch/core';
import {
  advance,
  cross,
  minimise,
  multiply,
  norm,
  NormalEquations,
  rotationMatrix,
  scaled,
  type Matrix3,
  type Vector3,
} from '@rollstitch/math';
import { transfer, type RsHomography, type Scanlines } from './rs-homography.ts';

/** A camera that only turns. Rotations are vectors in radians, and lengths are in half sides. */
export interface TurningCamera {
  /** From the middle scanline of the first picture to that of the second. */
  readonly rotation: Vector3;
  /** ω₁ and ω₂: how far the rays turn during the readout of each picture. */
  readonly velocities: readonly [Vector3, Vector3];
  readonly focal: number;
}

const ITERATIONS = 12;
const NUDGE = 1e-6;
/** How far ω is expected from a steady turn, as a share of it. Larger follows more shake, and more parallax with it. */
const UNSTEADINESS = 0.3;
/** The standard deviation of the focal length's logarithm. */
const FOCAL_SPREAD = 0.3;
/** Lens distortion and parallax are shared by many matches, so against the priors all errors count as this many. */
const INDEPENDENT_ERRORS = 4;

/**
 * The turning camera that best explains some matches, as the authors' code fits it to real pictures.
 *
 * When both pictures are read in one direction, a turn that they share skews them alike and hardly shows in the matches.
 * So each ω is drawn toward `readoutRatio` times the rotation between them, by a weight that vanishes with the error.
 */
export function fitTurningCamera(matches: Matches, scanlines: Scanlines, readoutRatio: number): TurningCamera {
  const errorsOf = (camera: TurningCamera): number[] => {
    const model = homographyOf(camera);
    return [...matches].flatMap(({ x1, y1, x2, y2 }) => {
      const { x, y } = transfer(model, scanlines, { x: x1, y: y1 });
      return [x - x2 || 0, y - y2 || 0];
    });
  };
  const move = ({ rotation, velocities, focal }: TurningCamera, step: Float64Array): TurningCamera => {
    const [r, w1, w2] = [rotation, ...velocities].map((v, i) =>
      advance(v, [step[3 * i], step[3 * i + 1], step[3 * i + 2]]),
    );
    return { rotation: r, velocities: [w1, w2], focal: focal * Math.exp(step[9]) };
  };
  return minimise<TurningCamera>(
    {
      system: new NormalEquations(10),
      linearise: (camera, system) => {
        const errors = errorsOf(camera);
        const nudged = Array.from({ length: 10 }, (_, i) =>
          errorsOf(move(camera, new Float64Array(10).with(i, NUDGE))),
        );
        errors.forEach((error, i) =>
          system.addRow(
            Float64Array.from(nudged, (each) => (each[i] - error) / NUDGE),
            -error,
          ),
        );

        const variance = errors.reduce((sum, error) => sum + error * error, 1e-16) / INDEPENDENT_ERRORS;
        const steady = scaled(camera.rotation, readoutRatio);
        const weight = variance / (UNSTEADINESS * norm(steady) + NUDGE) ** 2;
        camera.velocities.flat().forEach((rate, i) => {
          system.addEquation([3 + i, i % 3], [1, -readoutRatio], steady[i % 3] - rate, weight);
        });
        system.addEquation([9], [1], Math.log(USUAL_LENS.focal / camera.focal), variance / FOCAL_SPREAD ** 2);
      },
      move,
      settled: (step) => step.every((change) => Math.abs(change) < 1e-5),
    },
    {
      rotation: [0, 0, 0],
      velocities: [
        [0, 0, 0],
        [0, 0, 0],
      ],
      focal: USUAL_LENS.focal,
    },
    ITERATIONS,
  );
}

/** K·(I − v·[ω]ₓ)·K⁻¹: where a point would have been seen `v` of a readout earlier. */
export function turnBack({ x, y }: Point, velocity: Vector3, focal: number, v: number): Point {
  const ray = advance([x, y, focal], cross(velocity, [x, y, focal]), -v);
  return ray[2] > 0 ? { x: (focal * ray[0]) / ray[2], y: (focal * ray[1]) / ray[2] } : NOWHERE;
}

/** H = K·R·K⁻¹, A₁ = −K·R·[ω₁]ₓ·K⁻¹ and A₂ = K·[ω₂]ₓ·R·K⁻¹. */
function homographyOf({ rotation, velocities: [first, second], focal }: TurningCamera): RsHomography {
  const r = rotationMatrix(rotation);
  const [k, inverseK] = [focal, 1 / focal].map((f) => [f, 0, 0, 0, f, 0, 0, 0, 1]);
  const parts = [r, multiply(r, crossMatrix(scaled(first, -1))), multiply(crossMatrix(second), r)];
  return Float64Array.from(parts.flatMap((part) => multiply(k, part, inverseK)));
}

function crossMatrix([x, y, z]: Vector3): Matrix3 {
  return [0, -z, y, z, 0, -x, -y, x, 0];
}
