import type { WarpKernel } from '../kernel.ts';
import { pixelBytesOf, regionIn, resample, type LoadedMesh, type Plane } from '../planes.ts';
import { latticeOver, matchTones, SUMS, type Lattice, type Tones } from './tones.ts';

/** A rectified picture in the kernel's memory. */
export interface Drawing {
  readonly planes: readonly Plane[];
  /** The sample that no light gives in each plane: black, or neutral chroma. */
  readonly darks: readonly number[];
}

/** A region in which another frame is mixed into one plane. Each address holds a float for each sample. */
export interface Part {
  readonly mesh: LoadedMesh;
  /** Positive where the other frame shows the sample. */
  readonly seen: number;
  /** Near 1 where the plane does not show it yet. Absent if it shows them all. */
  readonly unseen?: number;
  /** Gives how far each sample moves toward the other frame's. It may overwrite `seen` and `unseen`. */
  readonly takeShares: () => number;
}

/** Mixes the planes of another frame into a drawing, at the drawing's brightness and colour. */
export function mixFrame(
  kernel: WarpKernel,
  { planes, darks }: Drawing,
  sources: readonly Plane[],
  partsOf: (plane: number) => Part[],
): void {
  const lattice = latticeOver(planes[0]);
  const length = SUMS * lattice.columns * lattice.rows;
  let luma: Tones | undefined;
  planes.forEach((target, plane) =>
    kernel.scoped(() => {
      const sums = kernel.allocate(4 * length);
      kernel.floats(sums, length).fill(0);
      const parts = partsOf(plane).map((part) => {
        const patch = drawPatch(kernel, sources[plane], target, part.mesh, lattice);
        kernel.call.sumOverlap(patch, part.seen, part.unseen ?? 0, sums);
        return { patch, shares: part.takeShares() };
      });
      const tones = matchTones(lattice, kernel.floats(sums, length), { ...target, dark: darks[plane] }, luma);
      luma ??= tones;
      const address = kernel.put(tones);
      for (const { patch, shares } of parts) kernel.call.mixPatch(patch, shares, address);
    }),
  );
}

/** Draws a source through a mesh, and gives the address of its `Patch` of `assembly/mix.ts`. */
function drawPatch(kernel: WarpKernel, source: Plane, target: Plane, mesh: LoadedMesh, lattice: Lattice): number {
  const { x, y, width, height } = regionIn(target, mesh.region);
  const { channels, bits, subsampling } = target;
  const pixelBytes = pixelBytesOf(target);
  const stride = target.width * pixelBytes;
  const pixels = kernel.allocate(width * height * pixelBytes);
  resample(kernel, source, mesh, pixels);
  const corner = target.address + y * stride + x * pixelBytes;
  const patch = kernel.allocate(48);
  kernel.integers(patch, 8).set([pixels, width, height, channels, bits, corner, stride, lattice.columns]);
  const place = [mesh.region.x, mesh.region.y, subsampling.x, subsampling.y];
  kernel.floats(patch + 32, 4).set(place.map((length) => length / lattice.spacing));
  return patch;
}
