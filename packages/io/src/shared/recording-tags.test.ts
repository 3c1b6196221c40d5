import { exifOfRecording, later } from './recording-tags.ts';

it.each([
  ['2020-12-31T23:59:59+0200', 2, '2021-01-01T00:00:01+0200'],
  ['2020-08-23T10:00:00.000000Z', 61.5, '2020-08-23T10:01:01.500000Z'],
  ['2020-08-23 10:00:00', 1.9, '2020-08-23 10:00:01'],
  ['2020', 5, '2020'],
])('moves %s on by %d s', (text, seconds, moved) => expect(later(text, seconds)).toBe(moved));

it("gives a phone's tags as EXIF, in local time", () => {
  const tags = {
    creation_time: '2021-05-06T05:08:09.000000Z',
    'com.apple.quicktime.creationdate': '2021-05-06T07:08:09+0200',
    'com.apple.quicktime.make': 'Apple',
    'com.apple.quicktime.location.ISO6709': '+48.5000-002.2525-012.500/',
  };
  expect(exifOfRecording(tags, 3)).toEqual({
    Make: 'Apple',
    DateTimeOriginal: '2021:05:06 07:08:12',
    OffsetTimeOriginal: '+02:00',
    GPSLatitudeRef: 'N',
    GPSLatitude: [48, 30, 0],
    GPSLongitudeRef: 'W',
    GPSLongitude: [2, 15, 9],
    GPSAltitudeRef: [1],
    GPSAltitude: [12.5],
  });
  expect(exifOfRecording({ encoder: 'x' }, 0)).toBeUndefined();
});
