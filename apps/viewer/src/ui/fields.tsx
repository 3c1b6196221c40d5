import { clamp } from '@rollstitch/core';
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

/** A number between two ends, heard when the handle is let go. */
export function Range({
  label,
  value,
  onChange,
  ...ends
}: FieldProps<number> & { min: number; max: number; step: number }): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      <input type="range" {...ends} value={value} onChange={(event) => onChange(event.currentTarget.valueAsNumber)} />
    </label>
  );
}

/** An angle from `-most` to `most`. */
export function DegreesField({ label, value, most, onChange }: FieldProps<number> & { most: number }): JSX.Element {
  const take = ({ valueAsNumber }: HTMLInputElement): void => onChange(clamp(valueAsNumber || 0, -most, most));
  return (
    <label class="field">
      <span>{label}°</span>
      <input type="number" step="any" value={value} onChange={(event) => take(event.currentTarget)} />
    </label>
  );
}

/** A button that shows only an icon. */
export function IconButton(props: {
  label: string;
  icon: JSX.Element;
  class?: string;
  onClick: () => void;
}): JSX.Element {
  const { label, icon, class: kind = 'quiet', onClick } = props;
  return (
    <button class={`button square ${kind}`} aria-label={label} title={label} onClick={onClick}>
      {icon}
    </button>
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
