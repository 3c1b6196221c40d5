import type { ComponentChildren, JSX } from 'preact';
import { useId, useRef } from 'preact/hooks';

interface PopoverProps {
  readonly label: string;
  readonly icon: JSX.Element;
  readonly class: string;
  readonly children: ComponentChildren;
}

/** A button and the panel that it opens, towards the middle of the window. */
export function Popover({ label, icon, class: kind, children }: PopoverProps): JSX.Element {
  const id = useId();
  const panel = useRef<HTMLDivElement>(null);
  const place = (button: HTMLElement): void => {
    const { top, right, bottom } = button.getBoundingClientRect();
    const [above, below] = top < innerHeight / 2 ? [`${bottom}px`, 'auto'] : ['auto', `${innerHeight - top}px`];
    panel.current?.style.setProperty('inset', `${above} ${innerWidth - right}px ${below} auto`);
  };
  return (
    <>
      <button class={`button ${kind}`} aria-label={label} popovertarget={id} onClick={(e) => place(e.currentTarget)}>
        {icon}
        <span>{label}</span>
      </button>
      <div id={id} ref={panel} class="popover" popover="auto">
        {children}
      </div>
    </>
  );
}

interface MenuItemProps {
  readonly label: string;
  readonly hint?: string;
  readonly icon?: JSX.Element;
  readonly disabled?: boolean;
  readonly onClick: () => void;
}

/** A choice in a {@link Popover}, which closes when it is taken. */
export function MenuItem({ label, hint, icon, disabled, onClick }: MenuItemProps): JSX.Element {
  const take = (item: HTMLElement): void => {
    item.closest<HTMLElement>('[popover]')?.hidePopover();
    onClick();
  };
  return (
    <button class="menu-item" disabled={disabled} onClick={(event) => take(event.currentTarget)}>
      {label}
      {icon}
      {hint && <small>{hint}</small>}
    </button>
  );
}
