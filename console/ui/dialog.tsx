import { useEffect, useId, useRef, useState, type ReactNode } from 'react';
import { useAction } from '../lib/resource.ts';
import { Failure } from './states.tsx';

/** The browser keeps the focus inside it, closes it on Escape, and then gives the focus back. */
export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: (close: () => void) => ReactNode;
}): ReactNode {
  const [dialog, id] = [useRef<HTMLDialogElement>(null), useId()];
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} onClose={onClose} aria-labelledby={id}>
      <h2 id={id}>{title}</h2>
      {children(() => dialog.current?.close())}
    </dialog>
  );
}

export interface Confirmation {
  title: string;
  /** On the button that does it. */
  verb: string;
  isDangerous?: boolean;
  /** What must be typed first. */
  phrase?: string;
  /** Is given the values of any inputs among the children. */
  act: (form: FormData) => Promise<unknown>;
  children: ReactNode;
}

/** Stays open, with the reason, if the action fails. */
export function Confirm({
  title,
  verb,
  isDangerous,
  phrase,
  act,
  children,
  onClose,
}: Confirmation & { onClose: () => void }): ReactNode {
  const [action, [typed, setTyped]] = [useAction(), useState('')];
  return (
    <Dialog title={title} onClose={onClose}>
      {(close) => (
        <form
          className="stack"
          onSubmit={(event) => {
            event.preventDefault();
            const form = new FormData(event.currentTarget);
            action.run(() => act(form).then(close));
          }}
        >
          {children}
          {phrase !== undefined && (
            <label>
              Type its name to go on
              <input value={typed} onChange={({ target }) => setTyped(target.value)} autoComplete="off" />
            </label>
          )}
          <Failure message={action.error} />
          <div className="row end">
            <button type="button" onClick={close}>
              Cancel
            </button>
            <button className={isDangerous ? 'danger' : 'primary'} disabled={action.isBusy || typed !== (phrase ?? '')}>
              {action.isBusy ? 'Working…' : verb}
            </button>
          </div>
        </form>
      )}
    </Dialog>
  );
}

/** A button that asks first. */
export function ConfirmButton({
  label,
  disabled,
  ...confirmation
}: Confirmation & { label?: string; disabled?: boolean }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button
        className={confirmation.isDangerous ? 'risky' : undefined}
        disabled={disabled}
        onClick={() => setOpen(true)}
      >
        {label ?? confirmation.verb}
      </button>
      {isOpen && <Confirm {...confirmation} onClose={() => setOpen(false)} />}
    </>
  );
}
