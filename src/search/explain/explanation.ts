import { jsonFloat } from '../../json/java-number.ts';
import type { JsonOutput } from '../../json/value.ts';

export interface Explanation {
  readonly isMatch: boolean;
  /** A bigint is a count. */
  readonly value: number | bigint;
  readonly description: string;
  readonly details: readonly Explanation[];
}

export function match(value: number | bigint, description: string, details: readonly Explanation[] = []): Explanation {
  return { isMatch: true, value, description, details };
}

export function noMatch(description: string, details: readonly Explanation[] = []): Explanation {
  return { isMatch: false, value: 0, description, details };
}

export function renderExplanation({ value, description, details }: Explanation): JsonOutput {
  return {
    value: typeof value === 'bigint' ? value : jsonFloat(value),
    description,
    details: details.map(renderExplanation),
  };
}
