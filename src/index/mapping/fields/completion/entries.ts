/*
 * A completion field is a keyword field with a term for each input, context and way of reading the input:
 *
 *   tier [context's letter, context's value, U+001D] analyzed input, U+0000, weight, U+0000, input
 *
 * The tier is one character that falls as the weight rises. So the heaviest entries come first in the dictionary, and a
 * search stops at the first tier that cannot beat what it has found.
 */
import { LENGTH_BY_NORM, normOf } from '../../../../segment/norms.ts';
import { passOver, type Analyzer } from '../../../analysis/analyzer.ts';

export const MAX_WEIGHT = 2 ** 31 - 1;
export const CONTEXT_END = '\x1d';
const WORD_END = '\x1f';
const PAST_TIERS = 0x200;
const FIRST_LETTER = 'a'.charCodeAt(0);
/** Synonyms multiply the ways to read an input. */
const MOST_READINGS = 1000;

export interface Entry {
  readonly input: string;
  readonly weight: number;
  readonly context: Context | undefined;
}

export interface Context {
  /** Its place among the field's contexts. */
  readonly number: number;
  readonly value: string;
}

export interface ReadingOptions {
  readonly keepsSeparators: boolean;
  /** Whether a removed word leaves its separator behind. */
  readonly keepsHoles: boolean;
}

export function encodeEntry({ input, weight, context }: Entry, reading: string): string {
  const tier = String.fromCharCode(PAST_TIERS - normOf(weight));
  return `${tier}${context ? contextStart(context) + CONTEXT_END : ''}${reading}\0${weight}\0${input}`;
}

export function decodeEntry(term: string, hasContext: boolean): Entry {
  const inputAt = term.lastIndexOf('\0') + 1;
  return {
    input: term.slice(inputAt),
    weight: Number(term.slice(term.lastIndexOf('\0', inputAt - 2) + 1, inputAt - 1)),
    context: hasContext
      ? { number: term.charCodeAt(1) - FIRST_LETTER, value: term.slice(2, term.indexOf(CONTEXT_END)) }
      : undefined,
  };
}

export function contextStart({ number, value }: Context): string {
  return String.fromCharCode(FIRST_LETTER + number) + value;
}

/** No entry of this tier, or of a later one, weighs more. */
export function heaviestIn(tier: number): number {
  const norm = PAST_TIERS - tier;
  return norm + 1 < LENGTH_BY_NORM.length ? LENGTH_BY_NORM[Math.max(0, norm + 1)] - 1 : MAX_WEIGHT;
}

/** The terms of a text, joined: one string for each path through its tokens. */
export function readingsOf(text: string, analyzer: Analyzer, options: ReadingOptions): string[] {
  const separator = options.keepsSeparators ? WORD_END : '';
  const pass = passOver(text);
  /** What has been read on the ways to each position. */
  const arrivals = new Map<number, string[]>([[0, ['']]]);
  let [position, end] = [-1, 0];
  for (const token of analyzer.stream(text, pass)) {
    position += options.keepsHoles ? token.increment : Math.min(1, token.increment);
    const before = arrivals.get(position) ?? padded(arrivals.get(end) ?? [], separator, position - end);
    arrivals.set(position, before);
    const after = arrivals.get(position + token.span) ?? [];
    for (const reading of before.slice(0, MOST_READINGS - after.length)) after.push(reading + token.text + separator);
    arrivals.set(position + token.span, after);
    end = Math.max(end, position + token.span);
  }
  const whole = padded(arrivals.get(end) ?? [], separator, options.keepsHoles ? pass.trailing : 0);
  return [...new Set(whole.map((reading) => reading.slice(0, reading.length - separator.length)))];
}

function padded(readings: readonly string[], separator: string, holes: number): string[] {
  return readings.map((reading) => reading + separator.repeat(Math.max(0, holes)));
}
