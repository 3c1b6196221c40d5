import { clamp, mean, type Lens } from '@rollstitch/core';
import { fitPaths, type CameraModel, type LensPrior, type PathFit, type Stretch } from '../fit/fit-path.ts';
import { opticsOf, SCALE } from '../flow.ts';
import { calmPoseAt, poseChange } from '../path.ts';

/** How far lenses differ from the usual one: from a long lens to a fisheye of 180°. */
const PRIOR: LensPrior = [0.5, 0.2, 0.03];
/** The same where the file states the focal length. */
const STATED_PRIOR: LensPrior = [1e-4, 0.2, 0.03];
const ROUNDS = 4;
/** The standard errors, as shares of it, up to which a focal length is a measurement, and better than the usual one. */
const [MEASURED, TELLING] = [0.04, 0.2];
/** In half sides: from a fisheye of 200° to a lens whose tracks are as straight as those of a camera that slides. */
const FOCAL_LIMITS = [0.55, 8];
/** Where the focal length does not show, distortion is kept if it saves this share of the cost. Parallax can mimic less. */
const LEAST_GAIN = 0.05;

/**
 * The lens under which turning explains the tracks best. Turning bends the tracks by 1 / focal², but so can travel
 * past a slanted scene, so the focal length is only as sure as the travel is small beside that bend.
 */
export function findLens(stretches: readonly Stretch[], model: Omit<CameraModel, 'optics'>, usual: Lens): Lens {
  const start = { ...model, optics: opticsOf(usual) };
  const fit = fitPaths(stretches, start, ROUNDS, usual.source === 'given' ? STATED_PRIOR : PRIOR);
  const { curvature, distortion } = fit.optics;
  const focal = curvature ** -0.5;
  const uncertainty = Math.hypot(fit.curvatureError, mimickedCurvature(fit)) / (2 * curvature);
  const isPlausible = usual.source !== 'given' && focal === clamp(focal, FOCAL_LIMITS[0], FOCAL_LIMITS[1]);
  if (isPlausible && uncertainty < MEASURED) return { ...usual, focal, distortion, source: 'estimated', uncertainty };
  const distorts = totalCost(fit) < (1 - LEAST_GAIN) * totalCost(fitPaths(fit.stretches, start, 2));
  return { ...usual, ...(isPlausible && uncertainty < TELLING && { focal }), ...(distorts && { distortion }) };
}

/** The curvature that the fitted travel could pass for: its rate beside that of the turn. */
function mimickedCurvature({ paths, stretches }: PathFit): number {
  let [travel, turn] = [0, 0];
  stretches.forEach((links, s) => {
    // Over a few links noise cancels, and steady travel adds up.
    const poses = [links[0].startTime, ...links.map(({ endTime }) => endTime)].map((time) =>
      calmPoseAt(paths[s], time),
    );
    for (let i = 0; i + 1 < poses.length; i++) {
      const change = poseChange(poses[i], poses[Math.min(i + 4, poses.length - 1)]);
      turn += change[0] ** 2 + change[1] ** 2;
      travel += Math.hypot(...change.subarray(links[i].zoom === 1 ? SCALE : SCALE + 1)) ** 2;
    }
  });
  return Math.sqrt(travel / turn);
}

function totalCost({ costs }: PathFit): number {
  return mean(costs().flat());
}
