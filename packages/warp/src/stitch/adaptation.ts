import { createGrid, mean, sampleGrid } from '@rollstitch/core';
import { wrapColumn, type Preview } from './preview.ts';

/** Logarithms of gain up to this are applied in full. Larger ones approach twice this. */
const FREE_LOG_GAIN = 0.12;
/** The deviation of each layer's Gaussian weight, as a share of the layers' mean side. */
const SPREAD = 0.3;

/**
 * The logarithm of the gain to withhold at each point of the canvas, given that of each layer. It is the excess of
 * their local mean, so it is smooth and the same for all layers, and it changes nothing about how they match.
 */
export function fitAdaptation(preview: Preview, logGains: ArrayLike<number>): (x: number, y: number) => number {
  const { width, wraps, layers } = preview;
  const spread = SPREAD * Math.sqrt(mean(layers.map(({ depth }) => depth.length)));
  const grid = createGrid(preview, Math.max(spread / 4, 2), ({ x, y }) => {
    let [sum, total] = [0, Number.MIN_VALUE];
    layers.forEach((layer, i) => {
      const across = x - layer.x - layer.width / 2;
      const nearest = wraps ? across - width * Math.round(across / width) : across;
      const weight = Math.exp(-0.5 * (Math.hypot(nearest, y - layer.y - layer.height / 2) / spread) ** 2);
      sum += weight * logGains[i];
      total += weight;
    });
    return { x: excessOf(sum / total), y: 0 };
  });
  return (x, y) => sampleGrid(grid, { x: wraps ? wrapColumn(x, width) : x, y }).x;
}

function excessOf(logGain: number): number {
  const over = Math.max(Math.abs(logGain) / FREE_LOG_GAIN - 1, 0);
  return Math.sign(logGain) * FREE_LOG_GAIN * (over - Math.tanh(over));
}
