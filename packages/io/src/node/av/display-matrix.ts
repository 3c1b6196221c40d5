import type { Orientation } from '@rollstitch/core';
import { AV_PKT_DATA_DISPLAYMATRIX } from 'node-av/constants';
import type { CodecParameters } from 'node-av/lib';
import { DISPLAY_MATRICES, orientationOfMatrix } from '../../shared/orientation.ts';
import { check } from './library.ts';

// FFmpeg keeps a 3×3 matrix row by row, in fixed point: 16 fractional bits, and 30 in the last column.

/** How a stream is turned for display. */
export function readOrientation(stream: CodecParameters): Orientation {
  const bytes = stream.getCodedSideData(AV_PKT_DATA_DISPLAYMATRIX);
  if (!bytes) return 1;
  const [a, b, , c, d] = new Int32Array(new Uint8Array(bytes).buffer);
  return orientationOfMatrix([a, b, c, d]);
}

/** Tells players how to turn a stream. */
export function writeOrientation(stream: CodecParameters, orientation: Orientation): void {
  if (orientation === 1) return;
  const [a, b, c, d] = DISPLAY_MATRICES[orientation].map((entry) => entry * 2 ** 16);
  const matrix = Int32Array.of(a, b, 0, c, d, 0, 0, 0, 2 ** 30);
  check(stream.addCodedSideData(AV_PKT_DATA_DISPLAYMATRIX, Buffer.from(matrix.buffer)));
}
