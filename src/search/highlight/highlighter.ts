import type { Job, Task } from '../../runtime/job.ts';
import type { WordField } from '../fields/word-fields.ts';
import type { Clauses } from './clauses.ts';
import type { HighlightOptions } from './options.ts';

/** A field whose analysis, and whose part of the query, decide what is marked. */
export interface Layer {
  readonly field: WordField;
  readonly clauses: Clauses;
}

/** One field to highlight in the hits of one index. */
export interface Target extends Layer {
  /** As the reply gives it. */
  readonly name: string;
  readonly options: HighlightOptions;
  readonly highlighter: Highlighter;
  /** Its `matched_fields`. */
  readonly matched: readonly Layer[];
}

/** Makes the fragments of a field's values, of which there is at least one. */
export type Highlighter = (values: readonly string[], target: Target, job: Job) => Task<string[]>;

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Mark extends Span {
  /** Which of the tags it gets. */
  readonly tag?: number;
}

const ENTITIES: Readonly<Record<string, string>> = {
  '"': '&quot;',
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  "'": '&#x27;',
  '/': '&#x2F;',
};

/** A part of a text with tags around its marks, which ascend and do not overlap. */
export function markUp(text: string, part: Span, marks: readonly Mark[], options: HighlightOptions, job: Job): string {
  const { preTags, postTags, escapesHtml } = options;
  const cut = (from: number, to: number): string =>
    escapesHtml ? text.slice(from, to).replace(/["&<>'/]/g, (char) => ENTITIES[char]) : text.slice(from, to);
  let [marked, at] = ['', part.start];
  job.charge(2 * (part.end - part.start));
  for (const { start, end, tag = 0 } of marks) {
    const [open, close] = [preTags[tag % preTags.length], postTags[tag % postTags.length]];
    job.charge(2 * (open.length + close.length));
    marked += cut(at, start) + open + cut(start, end) + close;
    at = end;
  }
  return marked + cut(at, part.end);
}

export function byOffsets(a: Span, b: Span): number {
  return a.start - b.start || a.end - b.end;
}
