import { clamp, type CameraPath, type Spline } from '@rollstitch/core';
import { LAYERS, type Curve, type Curves, type Layer } from '../path.ts';
import { fitPaths, type CameraModel, type Stretch } from './fit-path.ts';
import { KNOTS_PER_PERIOD, knotsOf } from './unknowns.ts';
import { showsVibration, VIBRATING_ROUNDS } from './vibration.ts';

/** Links from the start of one window to the start of the next. Longer windows repeat less work, and take more memory. */
const WINDOW_STEP = 120;
/** Links that neighbouring windows share. The fade from one to the other takes the middle half. */
const WINDOW_OVERLAP = 16;
/** Rounds of reweighting. More change the path by less than the noise. */
const ROUNDS = 3;

/** The path of one shot, fitted in overlapping windows so that neither work space nor tracks grow with its length. */
export class PathBuilder {
  /** Each window has its own origin, so for turn and travel it is the steps between control points that are kept. */
  readonly #controls: Partial<Record<Layer, number[]>> = { turn: [], travel: [] };
  /** The links that the next window shares with the last. */
  #shared: Stretch = [];

  /** When the last exposure so far was taken. */
  get endTime(): number {
    return this.#shared.at(-1)?.endTime ?? 0;
  }

  /** Fits links that go on from the last. `onFitted` gets them window by window, with the position of the first. */
  extend(links: Stretch, model: CameraModel, onFitted: (fitted: Stretch, first: number, path: Curves) => void): void {
    for (let first = 0; first < links.length;) {
      // The last window takes what would be too little for one of its own.
      const end = links.length - first < WINDOW_STEP + 2 * WINDOW_OVERLAP ? links.length : first + WINDOW_STEP;
      const calm = fitPaths([[...this.#shared, ...links.slice(first, end)]], model, ROUNDS);
      const { paths, stretches } = showsVibration(calm, model)
        ? fitPaths(calm.stretches, { ...model, vibrates: true }, VIBRATING_ROUNDS)
        : calm;
      this.#fadeIn(paths[0]);
      onFitted(stretches[0].slice(this.#shared.length), first, paths[0]);
      this.#shared = stretches[0].slice(-WINDOW_OVERLAP);
      first = end;
    }
  }

  /** The path so far. */
  build(): CameraPath {
    const splineOf = (layer: Layer): Spline => {
      const knots = knotsOf(layer, 0, this.endTime);
      const { size } = LAYERS[layer];
      const controls = Array.from({ length: size * knots.count }, (_, i) => this.#controls[layer]?.[i] ?? 0);
      if (layer !== 'vibration') for (let i = size; i < controls.length; i++) controls[i] += controls[i - size];
      return { ...knots, controls };
    };
    const vibration = this.#controls.vibration && splineOf('vibration');
    return { turn: splineOf('turn'), travel: splineOf('travel'), ...(vibration && { vibration }), zooms: false };
  }

  #fadeIn(path: Curves): void {
    const [start, end] = [0.25, 0.75].map((share) => this.#shared.at(share * this.#shared.length)?.startTime);
    for (const layer of Object.keys(LAYERS) as Layer[]) {
      const curve: Curve | undefined = path[layer];
      if (!curve && !this.#controls[layer]) continue;
      const kept = (this.#controls[layer] ??= []);
      const { size } = LAYERS[layer];
      const origin = knotsOf(layer, 0, 0).start;
      const offset = Math.round((path.turn.start - origin) * KNOTS_PER_PERIOD[layer]);
      const count = curve?.count ?? kept.length / size - offset;
      while (kept.length < size * (offset + count)) kept.push(0);
      for (let control = 0; control < count; control++) {
        const time = path.turn.start + (control - 1) / KNOTS_PER_PERIOD[layer];
        const share =
          start === undefined || end === undefined ? 1 : clamp((time - start) / Math.max(end - start, 1), 0, 1);
        for (let i = size * control; i < size * (control + 1); i++) {
          const before = layer === 'vibration' ? 0 : (curve?.controls[i - size] ?? curve?.controls[i] ?? 0);
          kept[size * offset + i] += share * ((curve?.controls[i] ?? 0) - before - kept[size * offset + i]);
        }
      }
    }
  }
}
