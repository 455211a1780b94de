import { setImmediate } from 'node:timers/promises';
import { compareText } from '../../common/bytes.ts';
import type { IndexMetadata } from '../../index/manifest.ts';
import type { JsonOutput } from '../../json/value.ts';
import type { IndexView } from '../protocol.ts';

interface MappedField {
  readonly type?: string;
  readonly analyzer?: string;
  readonly search_analyzer?: string;
  readonly search_quote_analyzer?: string;
  readonly properties?: Record<string, MappedField>;
  readonly fields?: Record<string, MappedField>;
}

/** The names that one index uses, once for each use. */
type Uses = (metadata: IndexMetadata) => string[];

const ANALYSIS_PARTS = ['char_filter', 'tokenizer', 'filter', 'analyzer'];

export async function mappingUsage(views: readonly IndexView[]): Promise<JsonOutput> {
  return { field_types: await tally(views, (metadata) => fieldsOf(metadata).map(({ type = 'object' }) => type)) };
}

/** The types of the parts that indices define, and the built-in parts that they name. */
export async function analysisUsage(views: readonly IndexView[]): Promise<JsonOutput> {
  const usage = new Map<string, JsonOutput>();
  for (const part of ANALYSIS_PARTS) {
    const named: Uses = (metadata) =>
      part === 'analyzer' ? analyzersOf(metadata) : settingsLike(metadata, 'analyzer', part);
    const builtIn: Uses = (metadata) => {
      const keys = Object.keys(metadata.settings);
      return named(metadata).filter((name) => !keys.some((key) => key.startsWith(`index.analysis.${part}.${name}.`)));
    };
    usage.set(`${part}_types`, await tally(views, (metadata) => settingsLike(metadata, part, 'type')));
    usage.set(`built_in_${part}s`, await tally(views, builtIn));
  }
  return usage;
}

async function tally(views: readonly IndexView[], usesOf: Uses): Promise<JsonOutput> {
  const counts = new Map<string, { name: string; count: number; index_count: number }>();
  for (const { metadata } of views) {
    const seen = new Set<string>();
    for (const name of usesOf(metadata)) {
      const { count = 0, index_count: indices = 0 } = counts.get(name) ?? {};
      counts.set(name, { name, count: count + 1, index_count: indices + (seen.has(name) ? 0 : 1) });
      seen.add(name);
    }
    // Mappings may be large and many.
    await setImmediate();
  }
  return [...counts.values()].sort((a, b) => compareText(a.name, b.name));
}

/** The values of `index.analysis.PART.*.OPTION`. */
function settingsLike({ settings }: IndexMetadata, part: string, option: string): string[] {
  const matches = (name: string): boolean => name.startsWith(`index.analysis.${part}.`) && name.endsWith(`.${option}`);
  return Object.entries(settings).flatMap(([name, value]) => (matches(name) ? value : []));
}

function analyzersOf(metadata: IndexMetadata): string[] {
  return fieldsOf(metadata).flatMap((field) =>
    [field.analyzer, field.search_analyzer, field.search_quote_analyzer].flatMap((name) => name ?? []),
  );
}

function fieldsOf({ mapping }: IndexMetadata): MappedField[] {
  const below = ({ properties = {}, fields = {} }: MappedField): MappedField[] =>
    [...Object.values(properties), ...Object.values(fields)].flatMap((field) => [field, ...below(field)]);
  return below(JSON.parse(mapping) as MappedField);
}
