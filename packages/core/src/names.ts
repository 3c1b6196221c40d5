import editDistance from 'leven';
import { invalidOption, RollstitchError } from './errors.ts';

/** The one of `names` that was typed, in any letter case. Otherwise throws `invalid-option`, suggesting a near miss. */
export function findName<Name extends string>(option: string, typed: string, names: readonly Name[]): Name {
  const wanted = typed.trim().toLowerCase();
  const found = names.find((name) => name.toLowerCase() === wanted);
  if (found !== undefined) return found;

  const { code, message } = invalidOption(option, `one of ${names.join(', ')}`, typed);
  const nearest = nearMiss(wanted, names);
  throw new RollstitchError(code, nearest === undefined ? message : `${message} Did you mean ${nearest}?`);
}

/** The name that is a slip or two away, or else the first that starts alike. */
function nearMiss(typed: string, names: readonly string[]): string | undefined {
  const distances = names.map((name) => editDistance(typed, name.toLowerCase()));
  const least = Math.min(...distances);
  if (least <= Math.ceil(typed.length / 3)) return names[distances.indexOf(least)];
  return typed.length >= 3 ? names.find((name) => name.toLowerCase().startsWith(typed.slice(0, 3))) : undefined;
}
