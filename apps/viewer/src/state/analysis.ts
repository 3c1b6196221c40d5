import { computed } from '@preact/signals';
import { LANES } from './lane.ts';
import { resource } from './resource.ts';
import { jobOf, result } from './session.ts';

const tracks = computed(() => result.value?.tracks);
const readoutRatio = computed(() => result.value?.settings.readoutRatio);

/** The camera's motion. It depends on the tracks and the readout alone, so no other change repeats it. */
export const analysis = resource('analyzing', () => {
  const [current, given] = [result.peek(), readoutRatio.value];
  if (!tracks.value?.isSequence || !current) return undefined;
  return (caller) => LANES.analyzing.call('analyze', jobOf(current, { readoutRatio: given }), caller);
});
