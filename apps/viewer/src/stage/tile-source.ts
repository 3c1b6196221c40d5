import OpenSeadragon from 'openseadragon';
import { imageDataOf } from '../image-data.ts';
import type { Pyramid } from '../results.ts';

const TILE_PX = 510;
/** Tiles that only touch would show hairlines between them. */
const OVERLAP_PX = 1;

let sourceCount = 0;

/** Cuts OpenSeadragon's tiles from pictures in memory, when it asks for them. */
export function tileSourceOf(pyramid: Pyramid): OpenSeadragon.TileSource {
  const [{ width, height }] = pyramid;
  const maxLevel = pyramid.length - 1;
  const id = ++sourceCount;
  const source = new OpenSeadragon.TileSource({ width, height, tileSize: TILE_PX, tileOverlap: OVERLAP_PX, maxLevel });
  // Never fetched: it is the tile's key in the cache.
  source.getTileUrl = (level, x, y) => `${id}/${level}/${x}/${y}`;
  // Under a tile that may be transparent the canvas is cleared, which leaves hairlines in a turned picture.
  const isTransparent = pyramid[maxLevel].data.some((value, i) => i % 4 === 3 && value < 255);
  source.hasTransparency = () => isTransparent;
  source.downloadTileAbort = () => undefined;
  source.downloadTileStart = (job) => {
    const picture = pyramid[maxLevel - job.tile.level];
    const [left, tileWidth] = spanOf(job.tile.x, picture.width);
    const [top, tileHeight] = spanOf(job.tile.y, picture.height);
    const canvas = Object.assign(document.createElement('canvas'), { width: tileWidth, height: tileHeight });
    const context = canvas.getContext('2d');
    context?.putImageData(imageDataOf(picture), -left, -top, left, top, tileWidth, tileHeight);
    job.finish(context, null, 'context2d');
  };
  return source;
}

/** Where a tile starts along one side of its level, and how long it is. */
function spanOf(position: number, side: number): [start: number, length: number] {
  const start = Math.max(0, position * TILE_PX - OVERLAP_PX);
  return [start, Math.max(1, Math.min(side, (position + 1) * TILE_PX + OVERLAP_PX) - start)];
}
