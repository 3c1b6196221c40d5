export const POSE_SIZE = 8;
/** Of a track's flow matrix: two rows of floats. */
export const MATRIX_BYTES = 2 * 4 * POSE_SIZE;

/** The tracks between two exposures. The kernels know the camera only through their flow matrices. */
@unmanaged
export class Link {
  /** When the two middle scanlines were exposed. */
  startTime: f64;
  endTime: f64;
  /** How much later a point is exposed, for each half side that it lies to the right, and down. */
  delayX: f64;
  delayY: f64;
  /** Four floats a track: its midpoint, then its flow. */
  tracks: usize;
  matrices: usize;
  /** Four floats a track: its error along x and y, then the shift that the path's turn gives it. */
  errors: usize;
  /** A float a track: the square of its error. */
  squares: usize;
}

/** Two floats, as doubles. */
export function twoFloats(at: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(at));
}
