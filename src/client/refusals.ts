import { appendFileSync, writeFileSync } from 'node:fs';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonOutputObject } from '../json/value.ts';

/** A file with a line of JSON for each document that was refused. It is made only if there is one. */
export class Refusals {
  count = 0;
  firstReason = '';

  constructor(readonly path: string) {}

  add(reason: string, details: JsonOutputObject): void {
    (this.count === 0 ? writeFileSync : appendFileSync)(this.path, `${stringifyJson({ reason, ...details })}\n`);
    if (this.count++ === 0) this.firstReason = reason;
  }
}

export function refusalsFileOf(index: string): string {
  return `${index.replace(/[^\w.-]/g, '_')}.refused.ndjson`;
}
