import { thrown } from '../runtime/exceptions.ts';
import { spend } from '../runtime/run.ts';
import { classNameOf, type Value } from '../values.ts';

/** Follows a path such as `a.0.b` through maps and lists. Without a fallback, a path that leads nowhere fails. */
export function getByPath(root: Value, path: string, fallback?: Value): Value {
  const fail = (reason: string): Error => thrown('IllegalArgumentException', reason);
  if (path === '') throw fail('Missing path');
  if (path.endsWith('.')) throw fail(`Trailing '.' in path [${path}]`);
  spend(path.length);
  let value: Value | undefined = root;
  for (const [i, step] of path.split('.').entries()) {
    if (step === '') throw fail(`Extra '.' in path [${path}] at index [${i}]`);
    if (value instanceof Map) value = value.get(step);
    else if (!Array.isArray(value)) {
      if (value === null) value = undefined;
      else throw fail(`Non-container [${classNameOf(value)}] at [${step}], index [${i}] in path [${path}]`);
    } else if (/^[+-]?\d+$/.test(step)) value = value[Number(step)];
    else throw fail(`Could not parse [${step}] as a int index into list at path [${path}] and index [${i}]`);
    if (value !== undefined) continue;
    if (fallback !== undefined) return fallback;
    throw fail(`Could not find value at path [${path}]`);
  }
  return value;
}
