import { RollstitchError, type Frame, type Layout, type Reporting } from '@rollstitch/core';

/** Lays out each part in turn. One that fits no canvas costs the others nothing: only if all fail is it an error. */
export async function* eachPanorama<Part extends { readonly frames: readonly Frame[] }>(
  parts: readonly Part[],
  layOut: (part: Part) => Promise<Layout>,
  { onProgress, onWarning }: Reporting,
): AsyncIterable<Layout> {
  let failures = 0;
  for (const [done, part] of parts.entries()) {
    onProgress?.({ step: 'aligning', done, total: parts.length });
    let layout: Layout | undefined;
    try {
      layout = await layOut(part);
    } catch (error) {
      if (!(error instanceof RollstitchError && error.code === 'runaway-canvas') || ++failures === parts.length)
        throw error;
      onWarning?.(`Left out the panorama that starts with ${part.frames[0].name}. ${error.message}`);
    }
    onProgress?.({ step: 'aligning', done: done + 1, total: parts.length });
    if (layout) yield layout;
  }
}
