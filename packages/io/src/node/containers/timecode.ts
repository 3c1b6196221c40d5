/**
 * An SMPTE timecode so many seconds later. A semicolon marks drop-frame counting (SMPTE ST 12-1, 5.2.2), in which each
 * minute but every tenth leaves out its first 2 numbers, or 4 at 60 frames a second.
 * @param fromRate The frames a second that it counts.
 * @param toRate Those that the result counts.
 */
export function laterTimecode(timecode: string, seconds: number, fromRate: number, toRate: number): string | undefined {
  const match = /^(\d+):(\d+):(\d+)([:;.])(\d+)$/.exec(timecode);
  const [from, rate] = [Math.round(fromRate), Math.round(toRate)];
  if (!match || !(from > 0 && rate > 0)) return undefined;
  const [hours, minutes, whole, , frames] = match.slice(1).map(Number);
  const dropped = match[4] !== ':' && rate % 30 === 0 ? rate / 15 : 0;
  const droppedBy = (minute: number): number => dropped * (minute - Math.floor(minute / 10));
  const minute = 60 * hours + minutes;
  const count =
    (60 * minute + whole) * rate +
    Math.floor((frames * rate) / from) -
    droppedBy(minute) +
    Math.round(seconds * toRate);
  // The minute in which the count falls, and from it the number that the frame has when none is left out.
  let reached = Math.floor(count / (60 * rate));
  while (count + droppedBy(reached) >= 60 * rate * (reached + 1)) reached++;
  const number = count + droppedBy(reached);
  const digits = (value: number): string => String(Math.floor(value)).padStart(2, '0');
  const clock = [(number / rate / 3600) % 24, (number / rate / 60) % 60, (number / rate) % 60].map(digits).join(':');
  return `${clock}${dropped > 0 ? ';' : ':'}${digits(number % rate)}`;
}
