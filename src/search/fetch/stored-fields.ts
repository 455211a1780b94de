import { illegalArgument } from '../../common/errors.ts';
import { STORED_POINT_FORMAT } from '../../index/mapping/fields/geo/geo-point.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import type { JsonOutput } from '../../json/value.ts';
import { mappingOf, namesOf } from '../fields/mapped-names.ts';
import { ShownValues } from '../fields/shown-values.ts';
import { checkPatternCount } from '../fields/wanted-fields.ts';
import type { HitPartType } from './hit-part.ts';

const NOTHING = '_none_';

/** The fields that the mapping has with `store`. The source has their values, so they are not stored a second time. */
export const storedFieldsPart: HitPartType<readonly string[]> = {
  read(members, params) {
    const inBody = members.strings('stored_fields');
    const patterns = params.list('stored_fields') ?? inBody;
    checkPatternCount(patterns ?? []);
    if (!patterns?.includes(NOTHING)) return patterns;
    if (patterns.length > 1) throw illegalArgument(`cannot combine ${NOTHING} with other fields`);
    if (members.any('_source')) throw illegalArgument('[stored_fields] cannot be disabled if [_source] is requested');
    if (members.list('fields')?.length)
      throw illegalArgument('[stored_fields] cannot be disabled when using the [fields] option');
    return patterns;
  },

  hidesSource: (patterns) => !patterns.includes('_source'),

  bind(patterns, { index, plannerOptions }) {
    const stored = storedValues(index.schema, patterns, plannerOptions.nestedPath);
    return function* (hit) {
      if (patterns[0] === NOTHING) hit.showsMetadata = false;
      if (!stored.isEmpty) for (const [name, values] of stored.read(yield* hit.source())) hit.fields.set(name, values);
    };
  },
};

/** The stored fields of a whole document. */
export function readStoredFields(
  schema: Schema,
  patterns: readonly string[],
  source: Buffer,
): Map<string, JsonOutput[]> {
  checkPatternCount(patterns);
  return storedValues(schema, patterns, undefined).read(source);
}

function storedValues(schema: Schema, patterns: readonly string[], nestedPath: string | undefined): ShownValues {
  const stored = new ShownValues(schema);
  for (const pattern of patterns) {
    if (schema.hasObject(pattern)) throw illegalArgument(`field [${pattern}] isn't a leaf field`);
    for (const name of namesOf(schema, pattern)) {
      if (mappingOf(schema, name)?.options.store !== true || schema.nestingOf(name).at(-1) !== nestedPath) continue;
      stored.add(name, schema.field(name)?.family === 'geo' ? STORED_POINT_FORMAT : undefined);
    }
  }
  return stored;
}
