import { cutWindow } from './cut';
import { Level } from './pyramid';

/** A corner on its way between two pictures, in pixels of their finest levels. */
@unmanaged
export class Probe {
  fromX: f32;
  fromY: f32;
  /** The guess, which tracking replaces with the result. */
  toX: f32;
  toY: f32;
  /** The Jacobian of the motion at the corner, row after row. */
  a: f32;
  b: f32;
  c: f32;
  d: f32;
}

/** A coordinate of the finest level, on another. */
export function onLevel(position: f32, index: i32): f32 {
  return (position + 0.5) / <f32>(1 << index) - 0.5;
}

/** Stores a place on level `index` as the probe's result. */
export function setResult(probe: Probe, x: f32, y: f32, index: i32): void {
  probe.toX = (x + 0.5) * <f32>(1 << index) - 0.5;
  probe.toY = (y + 0.5) * <f32>(1 << index) - 0.5;
}

/** Cuts the corner's window as the other picture should show it. */
export function cutForward(level: Level, p: Probe, index: i32): void {
  const k: f32 = 1 / (p.a * p.d - p.b * p.c);
  cutWindow(level, onLevel(p.fromX, index), onLevel(p.fromY, index), k * p.d, -k * p.b, -k * p.c, k * p.a);
}
