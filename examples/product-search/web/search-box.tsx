import { useState, type JSX, type KeyboardEvent } from 'react';
import { useDebouncedFetch } from './hooks.ts';

interface Props {
  readonly text: string;
  readonly onChange: (text: string) => void;
}

export function SearchBox({ text, onChange }: Props): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const [active, setActive] = useState(-1);
  const url = isOpen && text.trim() !== '' ? `/api/suggest?${new URLSearchParams({ q: text })}` : undefined;
  const { value: suggestions = [] } = useDebouncedFetch<string[]>(url);

  const change = (next: string, staysOpen: boolean): void => {
    onChange(next);
    setOpen(staysOpen);
    setActive(-1);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'ArrowDown') setActive(Math.min(active + 1, suggestions.length - 1));
    else if (event.key === 'ArrowUp') setActive(Math.max(active - 1, -1));
    else if (event.key === 'Enter') change(suggestions[active] ?? text, false);
    else if (event.key === 'Escape') setOpen(false);
    else return;
    event.preventDefault();
  };

  return (
    <div className="search-box">
      <input
        role="combobox"
        aria-label="Search"
        aria-autocomplete="list"
        aria-controls="suggestions"
        aria-expanded={suggestions.length > 0}
        aria-activedescendant={active < 0 ? undefined : `suggestion-${active}`}
        placeholder="Try “hedphones” or “stay dry in a downpour”"
        maxLength={200}
        value={text}
        onChange={(event) => change(event.target.value, true)}
        onKeyDown={onKeyDown}
        onBlur={() => setOpen(false)}
      />
      <ul id="suggestions" role="listbox" hidden={suggestions.length === 0}>
        {suggestions.map((name, i) => (
          <li
            key={name}
            id={`suggestion-${i}`}
            role="option"
            aria-selected={i === active}
            onMouseDown={() => change(name, false)}
          >
            {name}
          </li>
        ))}
      </ul>
    </div>
  );
}
