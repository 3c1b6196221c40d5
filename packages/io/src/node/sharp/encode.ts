import type { Rgba16Picture, RgbaPicture, Size } from '@rollstitch/core';
import type { Sharp } from 'sharp';
import { embedTags, type ImageTags } from '../../shared/embed-tags.ts';
import { withExif } from '../../shared/exif-writer.ts';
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
export interface EncodeOptions extends ImageTags {
  /** The size to stretch the picture to. Default: its own. */
  readonly size?: Size;
}

/** The bytes of an image file, which has an alpha channel only if the picture needs one. */
export async function encode(
  picture: RgbaPicture | Rgba16Picture,
  format: ImageFormat,
  { size = picture, ...tags }: EncodeOptions = {},
): Promise<Uint8Array> {
  const { width, height, data } = picture;
  const image = sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
  if (isOpaque(picture)) image.removeAlpha();
  if (size.width !== width || size.height !== height) image.resize(size.width, size.height, { fit: 'fill' });
  if (picture.format === 'rgba16') image.toColourspace('rgb16');
  if (format === 'avif') return plainBytes(await ENCODERS.avif(await tagged(image, size, tags)).toBuffer());
  if (format === 'tiff' && tags.xmp) image.withXmp(tags.xmp);
  const bytes = plainBytes(await ENCODERS[format](image).toBuffer());
  if (format !== 'tiff') return embedTags(bytes, format, size, tags);
  return tags.exif ? withExif(bytes, tags.exif) : bytes;
}

/** sharp takes a whole EXIF block only from a file. */
async function tagged(image: Sharp, size: Size, { exif, xmp }: ImageTags): Promise<Sharp> {
  const png = exif && embedTags(await image.png({ compressionLevel: 0 }).toBuffer(), 'png', size, { exif });
  const source = png ? sharp(png, { limitInputPixels: false }).keepExif() : image;
  return xmp ? source.withXmp(xmp) : source;
}
