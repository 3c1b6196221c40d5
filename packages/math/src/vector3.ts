/** A point or direction in space: x to the right, y down, z along the view. */
export type Vector3 = readonly [x: number, y: number, z: number];

/** `start` + `steps` × `direction`. */
export function advance(start: Vector3, direction: Vector3, steps = 1): Vector3 {
  return [start[0] + steps * direction[0], start[1] + steps * direction[1], start[2] + steps * direction[2]];
}

/** a − b. */
export function subtract(a: Vector3, b: Vector3): Vector3 {
  return advance(a, b, -1);
}

/** The sum of vectors. */
export function sum(vectors: readonly Vector3[]): Vector3 {
  return vectors.reduce((a, b) => advance(a, b), [0, 0, 0]);
}

/** The vector times a number. */
export function scaled([x, y, z]: Vector3, factor: number): Vector3 {
  return [factor * x, factor * y, factor * z];
}

/** The scalar product. */
export function dot(a: Vector3, b: Vector3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** The vector product. */
export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The Euclidean length. */
export function norm(vector: Vector3): number {
  return Math.sqrt(dot(vector, vector));
}

/** The vector at length 1. */
export function normalised(vector: Vector3): Vector3 {
  return scaled(vector, 1 / norm(vector));
}
