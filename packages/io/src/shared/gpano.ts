import { clamp, type Layout, type Size } from '@rollstitch/core';

/**
 * The XMP packet that makes photo viewers show a spherical panorama as one; nothing for other projections.
 * @param size The size at which the layout's canvas is saved.
 */
export function gpanoXmp(
  layout: Layout,
  { width, height }: Size,
  sourceCount = layout.placements.length,
): string | undefined {
  const { projection } = layout;
  if (projection.kind !== 'spherical') return undefined;
  const scale = width / layout.width;
  const fullWidth = projection.wraps ? width : Math.max(width, Math.round(2 * Math.PI * projection.radiusPx * scale));
  const fullHeight = Math.max(height, Math.round(fullWidth / 2));
  const top = Math.round(fullHeight / 2 - (projection.horizonY + 0.5) * scale);
  const tags = {
    ProjectionType: 'equirectangular',
    UsePanoramaViewer: 'True',
    StitchingSoftware: 'rollstitch',
    ...(sourceCount > 0 && { SourcePhotosCount: sourceCount }),
    FullPanoWidthPixels: fullWidth,
    FullPanoHeightPixels: fullHeight,
    CroppedAreaImageWidthPixels: width,
    CroppedAreaImageHeightPixels: height,
    CroppedAreaLeftPixels: Math.floor((fullWidth - width) / 2),
    CroppedAreaTopPixels: clamp(top, 0, fullHeight - height),
  };
  return [
    '<?xpacket begin="\uFEFF" id="W5M0MpCehiHzreSzNTczkc9d"?>',
    '<x:xmpmeta xmlns:x="adobe:ns:meta/">',
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">',
    '<rdf:Description rdf:about="" xmlns:GPano="http://ns.google.com/photos/1.0/panorama/">',
    ...Object.entries(tags).map(([name, value]) => `<GPano:${name}>${value}</GPano:${name}>`),
    '</rdf:Description>',
    '</rdf:RDF>',
    '</x:xmpmeta>',
    '<?xpacket end="w"?>',
  ].join('\n');
}
