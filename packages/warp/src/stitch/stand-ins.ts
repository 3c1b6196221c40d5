import { composeWarps, createRgba, type Placement, type PointMap, type Size } from '@rollstitch/core';
import { cutMosaic, type Mosaic } from './mosaic.ts';
import { wrapColumn, type Layer, type Preview } from './preview.ts';
import { CELL_PX, register } from './register.ts';
import { nearestCentreSeams } from './seams.ts';
import { stretchWarp } from './stretch.ts';

/** More would leave a stand-in only the gap itself, and its seams no room. */
const STAND_IN_PENALTY = 3;
/** In the canvas's pixels: a mesh that follows the shifts, whose cells are larger still. */
const SHIFT_DETAIL_PX = 16;

/**
 * Places one of a layout's others, given its layer, to stand in for the keyframes where they show no scenery. It is
 * shifted onto them, since they may be bent for parallax and it is not, and shows only where it must.
 */
export type PlaceStandIn = (placement: Placement, layer: Layer) => Placement;

/** How to place stand-ins beside the keyframes of a preview. */
export function besideKeyframes(keyframes: Preview, canvas: Size): PlaceStandIn {
  const toPreview = stretchWarp(canvas, keyframes);
  let mosaic: Mosaic | undefined;
  return ({ frame, warp, penalty }, layer) => {
    mosaic ??= cutMosaic(keyframes, nearestCentreSeams()(keyframes), keyframes);
    const toFrame = shiftOnto(mosaic, layer);
    const shifted =
      (sign: number): PointMap =>
      (point) => {
        const { x, y } = toPreview.forward(point);
        const fromMiddle = x - layer.x - layer.width / 2;
        const turns = keyframes.wraps ? Math.round(fromMiddle / keyframes.width) : 0;
        const inBox = { x: x - layer.x - turns * keyframes.width, y: y - layer.y };
        const moved = toFrame(inBox);
        return toPreview.inverse({ x: x + sign * (moved.x - inBox.x), y: y + sign * (moved.y - inBox.y) });
      };
    return {
      frame,
      // The shifts are small and smooth, so their negative inverts them well enough to find the frame's outline.
      warp: composeWarps(warp, { forward: shifted(-1), inverse: shifted(1), detailPx: SHIFT_DETAIL_PX }),
      penalty: (pixel) => STAND_IN_PENALTY + (penalty?.(pixel) ?? 0),
    };
  };
}

/** Where a layer shows what the mosaic shows at a position in the layer's box. */
function shiftOnto(mosaic: Mosaic, layer: Layer): PointMap {
  const [width, height] = [layer.width, layer.height].map((side) => CELL_PX * Math.max(2, Math.ceil(side / CELL_PX)));
  const [ours, theirs] = [createRgba({ width, height }), createRgba({ width, height })];
  for (let y = 0, i = 0; y < layer.height; y++) {
    for (let x = 0; x < layer.width; x++, i++) {
      if (layer.depth[i] < 0) continue;
      const [from, to] = [
        4 * ((layer.y + y) * mosaic.width + wrapColumn(layer.x + x, mosaic.width)),
        4 * (y * width + x),
      ];
      for (let c = 0; c < 4; c++) {
        ours.data[to + c] = mosaic.pixels[from + c];
        theirs.data[to + c] = layer.pixels[4 * i + c];
      }
    }
  }
  return register(ours, theirs).toFrame;
}
