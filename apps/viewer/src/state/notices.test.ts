import { inViewerWords } from './notices.ts';

test.each([
  ['Take fewer frames with `from` and `to`.', 'Take fewer frames with the trim.'],
  ['`exclude` leaves no frame. Raise `maxPixels`.', '“Leave out” leaves no frame. Raise `maxPixels`.'],
  ['Cannot read `pin`.mp4 or a/`to`: no such file.', 'Cannot read `pin`.mp4 or a/`to`: no such file.'],
])('%s', (message, expected) => expect(inViewerWords(message)).toBe(expected));
