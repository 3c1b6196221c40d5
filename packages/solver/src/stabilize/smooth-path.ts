import { gemanMcClureLoss, huberLoss, minimise, NormalEquations, type Loss } from '@rollstitch/math';
import { Barrier, type Crop } from './barrier.ts';

/** A path of the camera. Its lengths are in half sides, and its angles in radians. */
export interface Path {
  /** Rising. */
  readonly seconds: readonly number[];
  /** The numbers of each point in turn. */
  readonly values: Float64Array;
}

/** A crop, and its size if that is settled already. */
export interface CropWish extends Omit<Crop, 'leeway'> {
  readonly size?: number;
}

/** How far each number of a path is moved, and the crop's size. */
export interface Smoothing {
  readonly offsets: Float64Array;
  readonly size: number;
}

/** In half sides a second squared. Beyond it an acceleration costs only its size, so a pan that is meant starts on time. */
const SHAKE_ACCELERATION = 0.05;
/** In half sides a second cubed. Beyond it a jerk costs only its size, so that one jolt does not buy a whole shot's zoom. */
const JOLT = 15;
/** In seconds: over how long a change of speed is rounded. */
const ROUNDING_SECONDS = 0.1;
/** In half sides a second. Slower drift is drawn to rest, which also keeps a pan from overshooting; faster is left alone. */
const DRIFT_SPEED = 0.06;
const REST_WEIGHT = 4;
/** What cropping costs beside straying as far from the camera's path. Higher crops less and leaves more sway. */
const CROP_WEIGHT = 1.2;
/** Holds a size that is settled, and yet gives way where no path allows it. */
const SETTLED_CROP_WEIGHT = 1e3;
/** In half sides: a tenth of a pixel at 1080p. What is left of a step then is smooth. */
const TOLERANCE = 1e-4;
const MAX_STEPS = 60;
/** Frames closer in time than this, as faulty timestamps make them, would drown the system in rounding. */
const SHORTEST_SECONDS = 1 / 500;

/** One of the derivatives of a path that cost: its divided differences, and their weight and loss. */
interface Penalty {
  readonly order: number;
  readonly coefficients: Float64Array;
  readonly weight: number;
  readonly loss?: Loss;
}

/**
 * The path with the least speed, acceleration and jerk that stays near the camera's. As in Grundmann et al. (2011),
 * the losses favour stretches of rest and of even speed, and the crop bounds the path. Here the crop's size is
 * an unknown too. The system is banded.
 *
 * @param cutoffSeconds Motion with this period is about halved, and faster motion is removed.
 * @param crop For the camera's turn. Without it the path is free, and is not drawn to rest.
 */
export function smoothPath(path: Path, cutoffSeconds: number, crop?: CropWish): Smoothing {
  const count = path.values.length;
  const width = count / path.seconds.length;
  const time = cutoffSeconds / (2 * Math.PI);
  const [speed, acceleration, jerk] = dividedDifferences(path.seconds);
  const penalties: Penalty[] = [
    { order: 2, coefficients: acceleration, weight: time ** 4, loss: huberLoss(SHAKE_ACCELERATION) },
    { order: 3, coefficients: jerk, weight: time ** 4 * ROUNDING_SECONDS ** 2, loss: huberLoss(JOLT) },
  ];
  const rest = { order: 1, coefficients: speed, weight: REST_WEIGHT * time ** 2, loss: gemanMcClureLoss(DRIFT_SPEED) };
  const barrier = crop && new Barrier({ ...crop, leeway: leewayOf(path, cutoffSeconds) });
  const cropWeight = crop?.size === undefined ? CROP_WEIGHT : SETTLED_CROP_WEIGHT;
  const start = new Float64Array(count + 1).fill(barrier?.startSize ?? 1, count);
  const solution = minimise<Float64Array>(
    {
      system: new NormalEquations(count + 1, (row) => (row < count ? row - 3 * width : 0)),
      linearise: (x, system, iteration) => {
        for (let i = 0; i < count; i++) system.addEquation([i], [1], -x[i]);
        system.addEquation([count], [1], (crop?.size ?? 1) - x[count], cropWeight * path.seconds.length);
        // The camera's own path is all outliers, so the first step is that of least squares, without the pull to rest.
        for (const each of penalties) addPenalty(system, path, x, iteration > 0 ? each : { ...each, loss: undefined });
        if (crop && iteration > 0) addPenalty(system, path, x, rest);
        barrier?.addTo(system);
      },
      move: (x, step) => {
        const share = barrier?.advance(step) ?? 1;
        return x.map((value, i) => value + share * step[i]);
      },
      settled: (step) => (barrier?.isTight ?? true) && step.every((value) => Math.abs(value) < TOLERANCE),
    },
    start,
    MAX_STEPS,
  );
  return { offsets: solution.subarray(0, count), size: solution[count] };
}

/**
 * How far each number lies above the least that the path has within some seconds, and below the most. Held within
 * these, a smoothed pan neither winds up before it starts nor swings past where it stops.
 */
function leewayOf({ seconds, values }: Path, reachSeconds: number): Float64Array {
  const [count, width] = [seconds.length, values.length / seconds.length];
  const leeway = new Float64Array(2 * values.length);
  for (let k = 0; k < width; k++) {
    [-1, 1].forEach((sign, side) => {
      const valueAt = (i: number): number => sign * values[i * width + k];
      // The points in reach that no later one outdoes, so that the first is the extreme.
      const leaders: number[] = [];
      for (let i = 0, next = 0, first = 0; i < count; i++) {
        for (; next < count && (next <= i || seconds[next] <= seconds[i] + reachSeconds); next++) {
          while (leaders.length > first && valueAt(leaders[leaders.length - 1]) <= valueAt(next)) leaders.pop();
          leaders.push(next);
        }
        while (leaders[first] < i && seconds[leaders[first]] < seconds[i] - reachSeconds) first++;
        leeway[2 * (i * width + k) + side] = valueAt(leaders[first]) - valueAt(i);
      }
    });
  }
  return leeway;
}

function addPenalty(system: NormalEquations, { seconds, values }: Path, offsets: Float64Array, penalty: Penalty): void {
  const { order, coefficients, weight, loss } = penalty;
  const width = values.length / seconds.length;
  const [unknowns, row, derivative] = [new Int32Array(order + 1), new Float64Array(order + 1), new Float64Array(width)];
  for (let first = 0; first + order < seconds.length; first++) {
    let square = 0;
    for (let j = 0; j <= order; j++) row[j] = coefficients[first * (order + 1) + j];
    for (let k = 0; k < width; k++) {
      derivative[k] = 0;
      for (let j = 0, i = first * width + k; j <= order; j++, i += width)
        derivative[k] += row[j] * (values[i] + offsets[i]);
      square += derivative[k] ** 2;
    }
    const robust = weight * (loss?.weight(square) ?? 1);
    for (let k = 0; k < width; k++) {
      for (let j = 0; j <= order; j++) unknowns[j] = (first + j) * width + k;
      system.addEquation(unknowns, row, -derivative[k], robust);
    }
  }
}

/** For orders 1 to 3: the coefficients that take each run of order + 1 values at uneven times to that derivative. */
function dividedDifferences(seconds: readonly number[]): Float64Array[] {
  let lower = new Float64Array(seconds.length).fill(1);
  return [1, 2, 3].map((order) => {
    const rows = new Float64Array(Math.max(seconds.length - order, 0) * (order + 1));
    for (let first = 0; first + order < seconds.length; first++) {
      const rate = order / Math.max(seconds[first + order] - seconds[first], order * SHORTEST_SECONDS);
      for (let j = 0; j < order; j++) {
        rows[first * (order + 1) + j] -= rate * lower[first * order + j];
        rows[first * (order + 1) + j + 1] += rate * lower[(first + 1) * order + j];
      }
    }
    return (lower = rows);
  });
}
