import type { Rect } from '@rollstitch/core';
import OpenSeadragon from 'openseadragon';

/** Keeps viewers on the same spot. The one that was touched last leads, and the others follow it without delay. */
export class SharedViewport {
  readonly #viewers = new Set<OpenSeadragon.Viewer>();
  #leader: OpenSeadragon.Viewer | undefined;
  #home = new OpenSeadragon.Rect(0, 0, 1, 1);
  /** Until the user moves, the picture stays fitted through changes of content and size. */
  #isFitted = true;

  /** Gives the function that takes the viewer out again. */
  join(viewer: OpenSeadragon.Viewer): () => void {
    const lead = (): void => {
      this.#leader = viewer;
      this.#isFitted = false;
    };
    for (const gesture of ['canvas-drag', 'canvas-scroll', 'canvas-pinch', 'canvas-double-click'] as const) {
      viewer.addHandler(gesture, lead);
    }
    viewer.addHandler('canvas-key', (event) => {
      const { key } = event.originalEvent;
      if (key === '0') this.fit();
      else if (/^(Arrow\w+|[-+=_wasd])$/i.test(key)) return lead();
      // The rest would turn or mirror one viewer alone.
      event.preventDefaultAction = true;
    });
    viewer.addHandler('viewport-change', () => viewer === this.#leader && this.#align());
    viewer.addHandler('after-resize', () => queueMicrotask(() => this.refresh()));
    this.#viewers.add(viewer);
    this.#leader ??= viewer;
    return () => {
      this.#viewers.delete(viewer);
      if (this.#leader === viewer) [this.#leader] = this.#viewers;
    };
  }

  /** Sets what {@link fit} shows, and goes there if the view would otherwise miss it. */
  setHome({ x, y, width, height }: Rect): void {
    this.#home = new OpenSeadragon.Rect(x, y, width, height);
    if (!this.#leader?.viewport.getBounds().intersection(this.#home)) this.#isFitted = true;
    this.refresh();
  }

  /** Puts the viewers back in order after their content or size has changed. */
  refresh(): void {
    if (this.#isFitted) this.fit(true);
    this.#align();
  }

  fit(immediately = false): void {
    this.#isFitted = true;
    this.#leader?.viewport.fitBounds(this.#home, immediately);
  }

  /** Goes to a part of the picture. */
  show({ x, y, width, height }: Rect): void {
    this.#isFitted = false;
    this.#leader?.viewport.fitBounds(new OpenSeadragon.Rect(x, y, width, height));
  }

  zoomBy(factor: number): void {
    this.#isFitted = false;
    this.#leader?.viewport.zoomBy(factor).applyConstraints();
  }

  #align(): void {
    const leader = this.#leader?.viewport;
    for (const { viewport } of this.#viewers) {
      if (!leader || viewport === leader) continue;
      viewport.zoomTo(leader.getZoom(true), undefined, true).panTo(leader.getCenter(true), true);
    }
  }
}
