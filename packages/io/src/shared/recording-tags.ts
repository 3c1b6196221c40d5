import type { Exif } from './exif-fields.ts';

/** A video container's tags: when, where and with what it was recorded. The names are FFmpeg's. */
export type RecordingTags = Readonly<Record<string, string>>;

const DATE = /^(\d{4}-\d\d-\d\d)([T ])(\d\d:\d\d:\d\d)(\.\d+)?(Z|[+-]\d\d:?\d\d)?$/;
/** ISO 6709 in degrees, perhaps with an altitude in metres. */
const PLACE = /^([+-]\d{1,2}(?:\.\d+)?)([+-]\d{1,3}(?:\.\d+)?)([+-]\d+(?:\.\d+)?)?/;

/** A date and time of ISO 8601 so many seconds later, in the same zone, layout and length. Other text stays. */
export function later(text: string, seconds: number): string {
  const [, day, separator, time, fraction = '', zone = ''] = DATE.exec(text) ?? [];
  const moved = new Date(Date.parse(`${day}T${time}Z`) + Math.round(1000 * (Number(`0${fraction}`) + seconds)));
  if (Number.isNaN(moved.getTime()) || seconds === 0) return text;
  const iso = moved.toISOString();
  return (
    iso.slice(0, 19).replace('T', separator) +
    iso.slice(19, 23).padEnd(fraction.length, '0').slice(0, fraction.length) +
    zone
  );
}

/** The tags of a video's frame at some time, as those of a photo; nothing if there are none. */
export function exifOfRecording(tags: RecordingTags, seconds: number): Exif | undefined {
  const find = (...names: readonly RegExp[]): string | undefined =>
    names.flatMap((name) => Object.keys(tags).filter((key) => name.test(key))).map((key) => tags[key])[0];
  // Apple's date is in local time, and the container's own in UTC.
  const [, day, , time, , zone] =
    DATE.exec(later(find(/creationdate$/i, /^date$/i, /^creation_time$/i, /^modification_date$/) ?? '', seconds)) ?? [];
  const [, latitude, longitude, altitude] = PLACE.exec(find(/location\.ISO6709$/i, /^location$/i) ?? '') ?? [];
  const entries = Object.entries({
    Make: find(/(^|\.)(make|manufacturer)$/i, /^company_name$/),
    Model: find(/(^|\.)model$/i, /^product_name$/),
    DateTimeOriginal: day && `${day.replaceAll('-', ':')} ${time}`,
    OffsetTimeOriginal: zone?.replace('Z', '+0000').replace(/:?(\d\d)$/, ':$1'),
    GPSLatitudeRef: latitude && (latitude.startsWith('-') ? 'S' : 'N'),
    GPSLatitude: latitude && sexagesimal(latitude),
    GPSLongitudeRef: longitude && (longitude.startsWith('-') ? 'W' : 'E'),
    GPSLongitude: longitude && sexagesimal(longitude),
    GPSAltitudeRef: altitude && [Number(altitude.startsWith('-'))],
    GPSAltitude: altitude && [Math.abs(Number(altitude))],
  }).filter((entry): entry is [string, string | number[]] => !!entry[1]);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function sexagesimal(degrees: string): number[] {
  const thousandths = Math.round(3_600_000 * Math.abs(Number(degrees)));
  return [Math.floor(thousandths / 3_600_000), Math.floor(thousandths / 60_000) % 60, (thousandths % 60_000) / 1000];
}
