import { rawMembers } from '../json/raw-members.ts';
import { stringifyJson } from '../json/stringify.ts';
import { RawJson, type JsonObject } from '../json/value.ts';
import type { ReadOptions } from './data-set.ts';
import { Column, habitsOf, type Reading } from './table/column.ts';

/** Finds the fields at the top of documents whose strings are all dates, spelt as they are in tables. */
export class SpeltDates {
  /** Undefined once a field has had something else. */
  private readonly columns = new Map<string, Column | undefined>();

  see(document: JsonObject, row: number): void {
    for (const name in document) {
      const value = document[name];
      const column = this.columns.has(name) ? this.columns.get(name) : new Column(name);
      if (!column || value === null) continue;
      if (typeof value === 'string') column.see(value.trim(), row);
      this.columns.set(name, typeof value === 'string' && column.dates.stranger === undefined ? column : undefined);
    }
  }

  /** For those that would otherwise be text. */
  readings(fields: ReadonlyMap<string, JsonObject>, options: ReadOptions): Map<string, Reading> {
    const found = [...this.columns.values()].filter(
      (column): column is Column =>
        column !== undefined &&
        column.dates.count > 0 &&
        fields.get(column.name)?.type === 'text' &&
        (options.types.get(column.name) ?? 'date') === 'date',
    );
    return new Map(found.map((column) => [column.name, column.reading(habitsOf(found, options), 'date')]));
  }
}

export function withIsoDates(source: string, readings: ReadonlyMap<string, Reading>): string {
  const members = rawMembers(source);
  for (const [name, { convert }] of readings) {
    const given = JSON.parse(members.get(name)?.text ?? 'null') as string | null;
    if (given !== null) members.set(name, new RawJson((given.trim() && convert(given.trim())) || 'null'));
  }
  return stringifyJson(members);
}
