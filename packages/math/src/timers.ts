/** `setTimeout` for tidying up: it does not keep a Node process alive. */
export function setBackgroundTimeout(callback: () => void, milliseconds: number): ReturnType<typeof setTimeout> {
  const timer = setTimeout(callback, milliseconds);
  // A browser's timers are numbers.
  (timer as { unref?: () => void }).unref?.();
  return timer;
}
