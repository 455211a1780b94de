import type { Value } from '../../script/values.ts';

export function currentTime(): Value {
  return new Date().toISOString();
}
