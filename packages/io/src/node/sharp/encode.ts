import type { RgbaPicture, Size } from '@rollstitch/core';
import type { Sharp } from 'sharp';
import { isOpaque } from '../../shared/pictures.ts';
import type { ImageFormat } from '../output-formats.ts';
import { plainBytes } from '../plain-bytes.ts';
import { sharp } from './library.ts';

/** Good enough to print, and quick on a hundred megapixels. */
const ENCODERS: Readonly<Record<ImageFormat, (image: Sharp) => Sharp>> = {
  jpeg: (image) => image.jpeg({ quality: 92, chromaSubsampling: '4:4:4', optimiseCoding: false }),
  png: (image) => image.png({ compressionLevel: 2, adaptiveFiltering: true }),
  webp: (image) => image.webp({ quality: 92, effort: 2 }),
  tiff: (image) => image.tiff({ compression: 'lzw', predictor: 'horizontal' }),
  avif: (image) => image.avif({ quality: 75, effort: 1 }),
};

/** Options of {@link encode}. */
export interface EncodeOptions {
  /** The size to stretch the picture to. Default: its own. */
  readonly size?: Size;
  readonly xmp?: string;
}

/** The bytes of an image file, which has an alpha channel only if the picture needs one. */
export async function encode(
  picture: RgbaPicture,
  format: ImageFormat,
  { size = picture, xmp }: EncodeOptions = {},
): Promise<Uint8Array> {
  const { width, height, data } = picture;
  const image = sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
  if (isOpaque(picture)) image.removeAlpha();
  if (size.width !== width || size.height !== height) image.resize(size.width, size.height, { fit: 'fill' });
  if (xmp) image.withXmp(xmp);
  return plainBytes(await ENCODERS[format](image).toBuffer());
}
