// Mixes a patch of another frame into a plane, at the plane's brightness. The brightness is matched at nodes that lie
// on a square lattice over the picture.
import { bytesOf, lerp, loadSamples, storeSamples } from './simd';

/** For each node, four floats each: the patch's channels, the plane's, and the number of pixels. */
const SUMS_BYTES = 48;
/** For each node, four gains and four offsets. */
const TONE_BYTES = 32;
/** So many samples of a row share one tone. */
const RUN = 16;

/** Where a patch lies in its plane. */
@unmanaged
class Patch {
  pixels: i32;
  width: i32;
  height: i32;
  channels: i32;
  bits: i32;
  /** The address of its first pixel in the plane, and the bytes of the plane's rows. */
  target: i32;
  stride: i32;
  nodeColumns: i32;
  /** Its first pixel's place among the nodes, and how far each pixel moves it. */
  nodeX: f32;
  nodeY: f32;
  stepX: f32;
  stepY: f32;
}

/**
 * Adds some of the pixels that both patch and plane have seen to the `sums` of their nearest node. `seen` is positive
 * where the patch has. `unseen`, if not null, is near 1 where the plane has not.
 */
export function sumOverlap(patch: Patch, seen: usize, unseen: usize, sums: usize): void {
  const bits = patch.bits;
  const pixelBytes = patch.channels * bytesOf(bits);
  for (let y = 0; y < patch.height; y += 2) {
    const row = sums + SUMS_BYTES * patch.nodeColumns * <i32>(patch.nodeY + <f32>y * patch.stepY + 0.5);
    for (let x = y & 2; x < patch.width; x += 4) {
      const i = y * patch.width + x;
      if (load<f32>(seen + 4 * i) <= 0 || (unseen && load<f32>(unseen + 4 * i) > 0.9)) continue;
      const node = row + SUMS_BYTES * <i32>(patch.nodeX + <f32>x * patch.stepX + 0.5);
      const drawn = loadSamples(patch.target + y * patch.stride + x * pixelBytes, bits);
      v128.store(node, f32x4.add(v128.load(node), loadSamples(patch.pixels + i * pixelBytes, bits)));
      v128.store(node, f32x4.add(v128.load(node, 16), drawn), 16);
      store<f32>(node, load<f32>(node, 32) + 1, 32);
    }
  }
}

/** Moves each pixel of the plane by its share toward the patch's, times a gain plus an offset from the `tones`. */
export function mixPatch(patch: Patch, shares: usize, tones: usize): void {
  const bits = patch.bits;
  const bytes = bytesOf(bits);
  const samples = patch.width * patch.channels;
  const isPlanar = patch.channels == 1;
  const step = patch.stepX / <f32>patch.channels;
  const toLower = TONE_BYTES * patch.nodeColumns;
  for (let y = 0; y < patch.height; y++, shares += 4 * patch.width) {
    const pixels = patch.pixels + y * samples * bytes;
    const target = patch.target + y * patch.stride;
    const nodeY = patch.nodeY + <f32>y * patch.stepY;
    const down = f32x4.splat(nodeY - floor(nodeY));
    for (let run = 0; run < samples; run += RUN) {
      const end = min(run + RUN, samples);
      const nodeX = patch.nodeX + <f32>((run + end - 1) >> 1) * step;
      const node = tones + toLower * <i32>nodeY + TONE_BYTES * <i32>nodeX;
      const across = f32x4.splat(nodeX - floor(nodeX));
      const gain = inline.always(toneAt(node, toLower, across, down));
      const offset = inline.always(toneAt(node + 16, toLower, across, down));
      for (let i = run; i < end; i += 4) {
        let share = isPlanar ? v128.load(shares + 4 * i) : v128.load32_splat(shares + i);
        // Lanes past the end of the row belong to other pixels.
        if (i + 4 > end) share = v128.and(share, i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(end - i)));
        if (!v128.any_true(share)) continue;
        const at = i * bytes;
        const toned = f32x4.add(f32x4.mul(inline.always(loadSamples(pixels + at, bits)), gain), offset);
        inline.always(
          storeSamples(target + at, lerp(inline.always(loadSamples(target + at, bits)), toned, share), bits),
        );
      }
    }
  }
}

function toneAt(node: usize, toLower: i32, across: v128, down: v128): v128 {
  const upper = lerp(v128.load(node), v128.load(node, TONE_BYTES), across);
  return lerp(upper, lerp(v128.load(node + toLower), v128.load(node + toLower, TONE_BYTES), across), down);
}
