import { Link, MATRIX_BYTES, POSE_SIZE, twoFloats } from './link';

const POSE_BYTES = 8 * POSE_SIZE;

/**
 * Writes the errors of a link's leading tracks: b(midpoint) · (pose(t₂) − pose(t₁)) − flow, at the times of their two
 * scanlines. `poses` holds `poseCount` of them, `perPeriod` to a frame period from the time `start` on.
 */
export function measureTracks(link: Link, count: i32, poses: usize, poseCount: i32, start: f64, perPeriod: f64): void {
  for (let track = 0; track < count; track++) {
    const at = link.tracks + 16 * track;
    const flowX = <f64>load<f32>(at, 8);
    const flowY = <f64>load<f32>(at, 12);
    const middle = link.delayX * load<f32>(at) + link.delayY * load<f32>(at, 4) - start;
    const half = (link.delayX * flowX + link.delayY * flowY) / 2;
    const early = (link.startTime + middle - half) * perPeriod;
    const late = (link.endTime + middle + half) * perPeriod;
    const from = max(min(<i32>early, poseCount - 2), 0);
    const to = max(min(<i32>late, poseCount - 2), 0);
    const pastFrom = f64x2.splat(early - from);
    const pastTo = f64x2.splat(late - to);

    const matrix = link.matrices + MATRIX_BYTES * track;
    let alongX = f64x2.splat(0);
    let alongY = alongX;
    let change = alongX;
    // Backwards, so that the last change is that of the turn's shift.
    for (let k = POSE_SIZE - 2; k >= 0; k -= 2) {
      change = f64x2.sub(
        between(poses + POSE_BYTES * to + 8 * k, pastTo),
        between(poses + POSE_BYTES * from + 8 * k, pastFrom),
      );
      alongX = f64x2.add(alongX, f64x2.mul(change, twoFloats(matrix + 4 * k)));
      alongY = f64x2.add(alongY, f64x2.mul(change, twoFloats(matrix + 4 * (POSE_SIZE + k))));
    }
    const x = f64x2.extract_lane(alongX, 0) + f64x2.extract_lane(alongX, 1) - flowX;
    const y = f64x2.extract_lane(alongY, 0) + f64x2.extract_lane(alongY, 1) - flowY;
    const errors = link.errors + 16 * track;
    store<f32>(errors, <f32>x);
    store<f32>(errors, <f32>y, 4);
    v128.store64_lane(errors + 8, f32x4.demote_f64x2_zero(change), 0);
    store<f32>(link.squares + 4 * track, <f32>(x * x + y * y));
  }
}

/** Two numbers of a pose, a share of the way to those of the next. */
function between(at: usize, share: v128): v128 {
  const here = v128.load(at);
  return f64x2.add(here, f64x2.mul(share, f64x2.sub(v128.load(at, POSE_BYTES), here)));
}
