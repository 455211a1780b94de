import { InvalidArgumentError } from 'commander';
import { messageOf } from '../common/errors.ts';
import { parseDuration } from '../common/units.ts';

/** For a flag that may be repeated. */
export function collect(next: string, all: string[] = []): string[] {
  return [...all, next];
}

/** For one that also takes several values with commas between. */
export function collectNames(next: string, all: string[] = []): string[] {
  return [...all, ...next.split(',').map((name) => name.trim())];
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

/** In milliseconds. A bare number is seconds. */
export function duration(text: string): number {
  try {
    return Math.max(/^\d+(\.\d+)?$/.test(text) ? 1000 * Number(text) : parseDuration(text, 'the duration'), 1);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}
