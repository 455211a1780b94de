import { illegalArgument } from '../../common/errors.ts';
import type { Json } from '../../json/value.ts';
import { Members } from '../../request/members.ts';

/** An item of `fields` or `docvalue_fields`. */
export interface WantedField {
  readonly pattern: string;
  readonly format?: string;
  readonly includesUnmapped?: boolean;
}

/** Each is compared with every field of the mapping in one step. */
const MAX_PATTERNS = 1024;

export function parseWantedFields(items: readonly Json[], takesUnmapped: boolean): WantedField[] {
  const wanted = items.map((json): WantedField => {
    if (typeof json === 'string') return { pattern: json };
    const members = new Members(json, 'docvalues_field', 'x_content_parse_exception');
    const [pattern, format] = [members.string('field'), members.string('format')];
    const includesUnmapped = takesUnmapped && members.boolean('include_unmapped');
    members.finish();
    if (pattern === undefined) throw illegalArgument('Required [field]');
    return { pattern, format: format === 'use_field_mapping' ? undefined : format, includesUnmapped };
  });
  checkPatternCount(wanted.map(({ pattern }) => pattern));
  return wanted;
}

export function checkPatternCount(names: readonly string[]): void {
  if (names.filter((name) => name.includes('*')).length > MAX_PATTERNS)
    throw illegalArgument(`A list of fields may have at most [${MAX_PATTERNS}] patterns`);
}
