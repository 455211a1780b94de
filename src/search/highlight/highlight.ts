import { illegalArgument } from '../../common/errors.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { visibleSource } from '../../index/stored-document.ts';
import { readSetting } from '../../settings/settings.ts';
import type { FetchContext, HitPartType } from '../fetch/hit-part.ts';
import { mappingOf } from '../fields/mapped-names.ts';
import { SourceTexts, type WordField } from '../fields/word-fields.ts';
import type { Target } from './highlighter.ts';
import { parseHighlight, type HighlightOptions } from './options.ts';
import { targetsOf } from './targets.ts';

/** While one field of one hit is highlighted: its words, their matches and their passages. */
const BYTES_PER_CHAR = 48;
const ADVICE =
  'maximum allowed to be analyzed for highlighting. This maximum can be set by changing the ' +
  '[index.highlight.max_analyzed_offset] index level setting. For large texts, indexing with offsets or term vectors is recommended!';

export const highlightPart: HitPartType<readonly HighlightOptions[]> = {
  read(members) {
    const json = members.object('highlight');
    return json && parseHighlight(json);
  },

  *bind(wanted, context) {
    const { index, job } = context;
    const targets = yield* targetsOf(wanted, context);
    const texts = new SourceTexts(
      index.schema,
      targets.map(({ field }) => field),
    );
    let mostChars = 0;
    return function* (hit) {
      if (targets.length === 0) return;
      const source = yield* hit.source();
      const visible = visibleSource(index.schema, source);
      const stored = texts.read(source);
      const shown = visible === source ? stored : visible && texts.read(visible);
      const highlights = new Map<string, string[]>();
      for (const target of targets) {
        // What the mapping keeps out of `_source` is shown only if it is stored.
        const values = (shown !== stored && isStored(index.schema, target.field) ? stored : shown)?.get(target.field);
        if (!values) continue;
        const chars = analyzedLength(values, target, context, hit.doc);
        if (chars > mostChars) job.charge(BYTES_PER_CHAR * (chars - mostChars));
        mostChars = Math.max(mostChars, chars);
        const fragments = yield* target.highlighter(values, target, job);
        if (fragments.length > 0) highlights.set(target.name, fragments);
        if (job.sliceIsOver()) yield;
      }
      if (highlights.size > 0) hit.members.set('highlight', highlights);
    };
  },
};

/** Throws if it is past the index's limit. A field with term vectors has none, since OpenSearch need not analyze it. */
function analyzedLength(
  values: readonly string[],
  { name, field, options }: Target,
  { index }: FetchContext,
  doc: number,
): number {
  const limit = readSetting(index.schema.settings, 'index.highlight.max_analyzed_offset');
  const { maxOffset } = options;
  const length = values.reduce((sum, value) => sum + Math.min(value.length, maxOffset ?? Infinity) + 1, -1);
  if (maxOffset !== undefined && maxOffset > limit)
    throw illegalArgument(`max_analyzer_offset has exceeded [${limit}] - ${ADVICE}`);
  const isExempt = options.type !== 'plain' && hasOffsets(index.schema, field);
  if (length <= limit || maxOffset !== undefined || isExempt) return length;
  throw illegalArgument(
    `The length of [${name}] field of [${doc}] doc of [${index.name}] index has exceeded [${limit}] - ${ADVICE}`,
  );
}

function hasOffsets(schema: Schema, field: WordField): boolean {
  if (field.family !== 'text') return false;
  return field.termVector.includes('offsets') || mappingOf(schema, field.name)?.options.index_options === 'offsets';
}

function isStored(schema: Schema, field: WordField): boolean {
  return mappingOf(schema, field.name)?.options.store === true;
}
