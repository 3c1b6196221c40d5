import { clamp } from '@rollstitch/core';
import type { ComponentChildren, JSX } from 'preact';

const KEY_STEPS: Readonly<Record<string, number>> = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -Infinity,
  End: Infinity,
};

interface SliderProps {
  readonly class: string;
  readonly label: string;
  readonly value: number;
  readonly min: number;
  readonly max: number;
  /** The value at a share of the parent element's width. */
  readonly valueAt: (share: number) => number;
  /** Hears each whole value on the way. */
  readonly onInput: (value: number) => void;
  /** Hears when the pointer or key is let go. */
  readonly onRelease?: () => void;
  readonly children?: ComponentChildren;
}

/** Something that is dragged across its parent, or moved with the keys. The stylesheet places it. */
export function Slider(props: SliderProps): JSX.Element {
  const { value, min, max, onRelease } = props;
  const move = (to: number): void => props.onInput(clamp(Math.round(to), min, max));
  const follow = (event: PointerEvent, element: HTMLElement): void => {
    if (event.type === 'pointerdown' && event.button === 0) element.setPointerCapture(event.pointerId);
    if (!element.hasPointerCapture(event.pointerId)) return;
    const { left, width } = (element.parentElement ?? element).getBoundingClientRect();
    move(props.valueAt((event.clientX - left) / width));
  };
  const step = (event: KeyboardEvent): void => {
    if (!(event.key in KEY_STEPS)) return;
    event.preventDefault();
    move(value + KEY_STEPS[event.key]);
  };
  return (
    <div
      class={`slider ${props.class}`}
      role="slider"
      tabIndex={0}
      aria-label={props.label}
      aria-valuenow={value}
      aria-valuemin={min}
      aria-valuemax={max}
      onPointerDown={(event) => follow(event, event.currentTarget)}
      onPointerMove={(event) => follow(event, event.currentTarget)}
      onLostPointerCapture={onRelease}
      onKeyDown={step}
      onKeyUp={onRelease}
      onBlur={onRelease}
    >
      {props.children}
    </div>
  );
}
