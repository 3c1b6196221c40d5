import { fitPoseChange, halfSide, type CameraPose } from '@rollstitch/camera';
import { centreOf, composeWarps, distance, invertWarp, scaleWarp } from '@rollstitch/core';
import type { PairMatcher, Size, Warp } from '@rollstitch/core';
import { cauchyLoss } from '@rollstitch/math';
import { addPoses, changeLike, changeWarp, type Take, type View } from './take.ts';

/** Seconds between the frames that are registered. The summed motion drifts by less than it shows in that time. */
const REGISTER_SECONDS = 0.25;
/** In half sides: how far a match may lie from the fit and still count fully. */
const MATCH_TOLERANCE = 1e-3;
/** With fewer matches than this within three tolerances, a frame is not registered. */
const FEWEST_AGREEING = 30;

/** A view, and the change that takes it to the held picture. */
interface Held {
  readonly view: View;
  readonly change: CameraPose;
}

/** The change from each view of a take to the pose in the middle of them all, as far as summing tells. */
export function changesToMiddle({ views }: Take): CameraPose[] {
  const middle = views[0].pose.map((_, k) => {
    const values = views.map(({ pose }) => pose[k]);
    return (values.reduce((a, b) => Math.min(a, b)) + values.reduce((a, b) => Math.max(a, b))) / 2;
  });
  return views.map(({ pose }) => addPoses(middle, pose, -1));
}

/**
 * The changes that make every view of a take show the same picture. The camera's steps are chained, and with a
 * matcher the chain is tied to the first frame a few times a second, so that its errors do not add up.
 */
export async function holdStill(
  take: Take,
  match: PairMatcher | undefined,
  signal: AbortSignal,
): Promise<CameraPose[]> {
  const { views } = take;
  const changes = changesToMiddle(take).slice(0, 1);
  let reference: Held = { view: views[0], change: changes[0] };
  let [tied, tried] = [0, 0];
  for (let i = 1; i < views.length; i++) {
    const view = views[i];
    const [back, before] = [addPoses(views[i - 1].pose, view.pose, -1), changes[i - 1]].map((change) =>
      changeWarp(take, view, change),
    );
    changes.push(changeLike(take, view, composeWarps(back, before).forward));
    if (!match || (view.seconds - views[tried].seconds < REGISTER_SECONDS && i + 1 < views.length)) continue;

    let registered = await register(take, reference, { view, change: changes[i] }, match, signal);
    if (!registered && reference.view !== views[tried]) {
      // The scene has changed, or the reference was a poor one. The latest frame takes over if it does better.
      const latest = { view: views[tried], change: changes[tried] };
      registered = await register(take, latest, { view, change: changes[i] }, match, signal);
      if (registered) reference = latest;
    }
    tried = i;
    if (!registered) continue;
    const drift = addPoses(registered, changes[i], -1);
    for (let k = tied + 1; k <= i; k++) changes[k] = addPoses(changes[k], drift, (k - tied) / (i - tied));
    tied = i;
  }
  return changes;
}

/** The change that lays a view on the reference, found from one that nearly does. */
async function register(
  take: Take,
  reference: Held,
  held: Held,
  match: PairMatcher,
  signal: AbortSignal,
): Promise<CameraPose | undefined> {
  const { sensor, lens } = take;
  const { view, change } = held;
  const [[from], [to]] = [reference.view.corrections, view.corrections];
  const place = composeWarps(
    from.warp,
    changeWarp(take, reference.view, reference.change),
    zoomWarp(sensor, view.zoom / reference.view.zoom),
  );
  const guess = composeWarps(place, invertWarp(composeWarps(to.warp, changeWarp(take, view, change))));
  const matches = Array.from(await match(from.frame, to.frame, signal, guess), ({ x1, y1, x2, y2 }) => {
    const [start, end] = [to.warp.forward({ x: x2, y: y2 }), place.forward({ x: x1, y: y1 })];
    return { x1: start.x, y1: start.y, x2: end.x, y2: end.y };
  });
  const tolerancePx = MATCH_TOLERANCE * halfSide(sensor);
  const fitted = fitPoseChange(sensor, lens, matches, view.zoom, { loss: cauchyLoss(tolerancePx), start: change });
  const { forward } = changeWarp(take, view, fitted);
  const agreeing = matches.filter(
    ({ x1, y1, x2, y2 }) => distance(forward({ x: x1, y: y1 }), { x: x2, y: y2 }) < 3 * tolerancePx,
  );
  return agreeing.length >= Math.max(FEWEST_AGREEING, matches.length / 4) ? fitted : undefined;
}

/** Magnifies a picture about its centre. */
export function zoomWarp(size: Size, zoom: number): Warp {
  const centre = centreOf(size);
  return scaleWarp(zoom, { x: (1 - zoom) * centre.x, y: (1 - zoom) * centre.y });
}
