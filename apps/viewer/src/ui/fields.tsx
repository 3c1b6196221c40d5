import type { JSX } from 'preact';
import { methods } from '../state/session.ts';

interface FieldProps<Value> {
  readonly label: string;
  readonly value: Value;
  readonly onChange: (value: Value) => void;
}

/** A setting that is on or off. */
export function Switch({ label, value, onChange }: FieldProps<boolean>): JSX.Element {
  return (
    <label class="field switch">
      <span>{label}</span>
      <input type="checkbox" role="switch" checked={value} onChange={(e) => onChange(e.currentTarget.checked)} />
    </label>
  );
}

/** A choice among the library's methods. */
export function MethodField({ label, value, onChange, except }: FieldProps<string> & { except?: string }): JSX.Element {
  const choices = methods.value.filter(({ name }) => name !== except);
  return (
    <label class="field" title={choices.find(({ name }) => name === value)?.summary}>
      <span>{label}</span>
      <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {choices.map(({ name, summary }) => (
          <option key={name} value={name} title={summary}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}
