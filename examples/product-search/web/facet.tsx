import type { JSX } from 'react';
import type { FacetName, Results } from '../shared/types.ts';

interface Props {
  readonly name: FacetName;
  readonly values: Results['facets'][FacetName];
  readonly chosen: readonly string[];
  readonly onToggle: (value: string) => void;
}

export function Facet({ name, values, chosen, onToggle }: Props): JSX.Element {
  // One that is chosen stays, so that it can be taken back.
  const lost = chosen
    .filter((value) => !values.some((each) => each.value === value))
    .map((value) => ({ value, count: 0 }));
  return (
    <fieldset>
      <legend>{name}</legend>
      {[...values, ...lost].map(({ value, count }) => (
        <label key={value}>
          <input type="checkbox" checked={chosen.includes(value)} onChange={() => onToggle(value)} /> {value}{' '}
          <small>{count}</small>
        </label>
      ))}
    </fieldset>
  );
}
