import { createRandom, multiply, rotationMatrix, type Random, type Vector3 } from '@rollstitch/math';
import type { CameraPose } from './camera.ts';

/** The ways the simulated camera can move. */
export const MOTIONS = ['shake', 'walk', 'sweep', 'circle', 'travel'] as const;

/**
 * `shake` trembles on the spot. `sweep` and `circle` also turn to the right, exactly about the lens.
 * `walk` goes forwards and `travel` sideways, so both have parallax.
 */
export type CameraMotion = (typeof MOTIONS)[number];

/** What decides a camera's path. */
export interface PathOptions {
  readonly motion: CameraMotion;
  readonly frameCount: number;
  /** Scales the tremor. */
  readonly shake: number;
  /** The steady turn from the first frame to the last. */
  readonly turnDegrees: number | undefined;
  readonly seed: number;
}

/** One frequency at which the camera's mount rings. */
export interface Vibration {
  readonly hertz: number;
  /** The amplitude of the turn from side to side. Nodding has 0.7 of it, and rolling 0.3. */
  readonly degrees: number;
}

/** Frames a second. */
export const FRAME_RATE = 30;

const DEGREE = Math.PI / 180;
const EYE_HEIGHT = 1.65;
const PITCH = 7 * DEGREE;
const STEPS_PER_SECOND = 1.9;
const DEFAULT_TURN_DEGREES = { shake: 0, walk: 0, sweep: 120, circle: 390, travel: 0 };
/** The bands of a hand's tremor: a frequency in Hz, and an amplitude in degrees. */
const TREMOR = [
  [0.5, 0.8],
  [1.3, 0.8],
  [2.4, 0.75],
  [3.8, 0.5],
  [5.6, 0.3],
  [8, 0.1],
] as const;

/** The camera's exact pose at any time, in frame periods. Lengths are in metres, and the ground is y = 0. */
export function createPath(options: PathOptions): (time: number) => CameraPose {
  const { motion, frameCount, shake, turnDegrees = DEFAULT_TURN_DEGREES[motion], seed } = options;
  const random = createRandom(seed);
  const [yaw, pitch, roll] = [1, 0.6, 0.45].map((share) => createTremor(shake * share, random));
  const firstHeading = motion === 'circle' ? 0 : -turnDegrees / 2;
  return (time) => {
    const seconds = time / FRAME_RATE;
    const heading = (firstHeading + (turnDegrees * time) / Math.max(1, frameCount - 1)) * DEGREE;
    const rotation = multiply(
      rotationMatrix([0, heading + yaw(seconds), 0]),
      rotationMatrix([PITCH + pitch(seconds), 0, 0]),
      rotationMatrix([0, 0, roll(seconds)]),
    );
    return { rotation, position: positionAt(motion, seconds, shake) };
  };
}

/** A path with vibration about the camera's own axes on top. */
export function vibrate(
  poseAt: (time: number) => CameraPose,
  vibration: readonly Vibration[],
  seed: number,
): (time: number) => CameraPose {
  if (vibration.length === 0) return poseAt;
  const random = createRandom(seed ^ 0x5bd1e995);
  const [pitch, yaw, roll] = [0.7, 1, 0.3].map((share) =>
    sumOfWaves(
      vibration.map(({ hertz, degrees }) => ({
        rate: 2 * Math.PI * hertz,
        phase: 2 * Math.PI * random(),
        amplitude: share * degrees * DEGREE,
      })),
    ),
  );
  return (time) => {
    const [{ rotation, position }, seconds] = [poseAt(time), time / FRAME_RATE];
    return { rotation: multiply(rotation, rotationMatrix([pitch(seconds), yaw(seconds), roll(seconds)])), position };
  };
}

/** Goes from 0 at `speed`, turns round smoothly at ±`reach`, and so stays in the square however long the clip. */
export function toAndFro(seconds: number, speed: number, reach: number): number {
  const sharpness = 0.98;
  const amplitude = reach / Math.asin(sharpness);
  return amplitude * Math.asin(sharpness * Math.sin((speed * seconds) / (amplitude * sharpness)));
}

function positionAt(motion: CameraMotion, seconds: number, shake: number): Vector3 {
  if (motion === 'travel') return [toAndFro(seconds - 1.5, 6, 14), -EYE_HEIGHT, 0];
  if (motion !== 'walk') return [0, -EYE_HEIGHT, 0];
  const stride = Math.PI * STEPS_PER_SECOND * seconds;
  const [sway, bob] = [0.03 * shake * Math.sin(stride), 0.025 * shake * Math.sin(2 * stride)];
  return [sway, bob - EYE_HEIGHT, toAndFro(seconds - 1, 2, 6)];
}

/** An angle in radians at each second. */
function createTremor(strength: number, random: Random): (seconds: number) => number {
  const waves = TREMOR.map(([hertz, degrees]) => ({
    rate: 2 * Math.PI * hertz * (0.85 + 0.3 * random()),
    phase: 2 * Math.PI * random(),
    amplitude: strength * degrees * DEGREE,
  }));
  return sumOfWaves(waves);
}

function sumOfWaves(waves: readonly Record<'rate' | 'phase' | 'amplitude', number>[]): (seconds: number) => number {
  return (seconds) =>
    waves.reduce((sum, { rate, phase, amplitude }) => sum + amplitude * Math.sin(rate * seconds + phase), 0);
}
