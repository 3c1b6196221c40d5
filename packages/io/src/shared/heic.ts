// Import this module only when a HEIC is met: libheif is 2 MB of WebAssembly.
import { createRgba, type RgbaPicture, type Size } from '@rollstitch/core';
// @ts-expect-error This build, the one that runs in Node and in bundlers alike, ships no types.
import createLibheif from 'libheif-js/libheif-wasm/libheif-bundle.mjs';

interface Image {
  is_primary(): boolean;
  get_width(): number;
  get_height(): number;
  display(target: RgbaPicture, done: (result: RgbaPicture | null) => void): void;
  free(): void;
}

interface Libheif {
  readonly HeifDecoder: new () => { readonly decoder: unknown; decode(bytes: Uint8Array): Image[] };
  heif_context_free(context: unknown): void;
}

let library: Libheif | Promise<Libheif> | undefined;

/** The size of a HEIC's primary image when upright. */
export function measureHeic(bytes: Uint8Array): Promise<Size> {
  return withPrimary(bytes, sizeOf);
}

/** A HEIC's primary image, upright and in the file's own colours. */
export function decodeHeic(bytes: Uint8Array): Promise<RgbaPicture> {
  return withPrimary(bytes, async (image) => {
    const picture = await new Promise<RgbaPicture | null>((done) => image.display(createRgba(sizeOf(image)), done));
    if (!picture) throw new Error('the image does not decode');
    return picture;
  });
}

async function withPrimary<T>(bytes: Uint8Array, use: (image: Image) => T | Promise<T>): Promise<T> {
  const libheif = await (library ??= (createLibheif as () => Libheif | Promise<Libheif>)());
  const file = new libheif.HeifDecoder();
  const images = file.decode(bytes);
  try {
    const primary = images.find((image) => image.is_primary()) ?? images.at(0);
    if (!primary) throw new Error('it holds no image');
    return await use(primary);
  } finally {
    images.forEach((image) => image.free());
    libheif.heif_context_free(file.decoder);
  }
}

function sizeOf(image: Image): Size {
  return { width: image.get_width(), height: image.get_height() };
}
