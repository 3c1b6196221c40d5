import type { Point } from '@rollstitch/core';
import OpenSeadragon from 'openseadragon';
import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Pyramid } from '../results.ts';
import type { SharedViewport } from './shared-viewport.ts';
import { tileSourceOf } from './tile-source.ts';

/** Where a picture lies in a viewport in which the first picture is one unit wide. It is turned about its centre. */
export interface Berth extends Point {
  readonly width: number;
  readonly degrees: number;
}

/** A picture and what goes with it. */
export interface PaneContent {
  /** For screen readers. */
  readonly name: string;
  readonly pyramid?: Pyramid;
  readonly berth?: Berth;
  /** SVG in the picture's pixels, which moves with it. */
  readonly marks?: ComponentChildren;
  readonly caption?: ComponentChildren;
  /** Hears a click or a tap, in the picture's pixels. */
  readonly onTap?: (point: Point) => void;
  /** Why there is no picture. */
  readonly failure?: string;
}

const OPTIONS: OpenSeadragon.Options = {
  drawer: 'canvas',
  showNavigationControl: false,
  animationTime: matchMedia('(prefers-reduced-motion)').matches ? 0 : 0.5,
  immediateRender: true,
  maxTilesPerFrame: 8,
  maxZoomPixelRatio: 6,
  minZoomImageRatio: 0.7,
  visibilityRatio: 0.7,
  zoomPerScroll: 1.35,
  viewportMargins: { top: 16, right: 16, bottom: 16, left: 16 },
  gestureSettingsMouse: { clickToZoom: false, dblClickToZoom: true },
};

/** How long a picture stays under its successor, so that the pane never blinks. */
const HANDOVER_MILLISECONDS = 120;

/** One picture to pan and zoom. */
export function Pane({ content, shared }: { content: PaneContent; shared: SharedViewport }): JSX.Element {
  const { name, pyramid, berth, marks, failure } = content;
  const host = useRef<HTMLDivElement>(null);
  const overlay = useRef<SVGGElement>(null);
  const viewer = useRef<OpenSeadragon.Viewer>(null);
  const latest = useRef(content);
  latest.current = content;

  useLayoutEffect(() => {
    const created = (viewer.current = OpenSeadragon({ ...OPTIONS, element: host.current as HTMLElement }));
    const leave = shared.join(created);
    created.addHandler('update-viewport', () => {
      const [origin, unit] = [0, 1].map((x) => created.viewport.pixelFromPoint(new OpenSeadragon.Point(x, 0), true));
      overlay.current?.setAttribute('transform', `translate(${origin.x} ${origin.y}) scale(${unit.x - origin.x})`);
    });
    created.addHandler('canvas-click', ({ quick, position }) => {
      const { x, y } = created.viewport.pointFromPixel(position);
      const { onTap, pyramid: levels } = latest.current;
      if (quick && levels) onTap?.({ x: x * levels[0].width, y: y * levels[0].width });
    });
    return () => {
      leave();
      viewer.current = null;
      created.destroy();
    };
  }, []);

  useLayoutEffect(() => {
    viewer.current?.canvas.setAttribute('role', 'img');
    viewer.current?.canvas.setAttribute('aria-label', name);
  }, [name]);

  useLayoutEffect(() => {
    if (!pyramid) return undefined;
    const tileSource = tileSourceOf(pyramid);
    viewer.current?.addTiledImage({ tileSource, ...berth, success: () => shared.refresh() });
    return () => void setTimeout(() => viewer.current && remove(viewer.current, tileSource), HANDOVER_MILLISECONDS);
  }, [pyramid, berth?.x, berth?.y]);

  return (
    <div class="pane">
      <div ref={host} class="viewer" />
      <svg aria-hidden="true">
        <g ref={overlay}>{pyramid && <g transform={`scale(${1 / pyramid[0].width}) translate(0.5 0.5)`}>{marks}</g>}</g>
      </svg>
      {failure && <p class="placeholder">{failure}</p>}
    </div>
  );
}

function remove({ world }: OpenSeadragon.Viewer, source: OpenSeadragon.TileSource): void {
  const images = Array.from({ length: world.getItemCount() }, (_, i) => world.getItemAt(i));
  images.filter((image) => image.source === source).forEach((image) => world.removeItem(image));
}
