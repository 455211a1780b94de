import { illegalArgument } from '../../common/errors.ts';
import { globAllowsPrefix, matchesGlob } from '../../common/glob.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { visibleSource } from '../../index/stored-document.ts';
import { Token } from '../../json/scanner.ts';
import { RawJson, type JsonOutput } from '../../json/value.ts';
import { namesOf } from '../fields/mapped-names.ts';
import { ShownValues } from '../fields/shown-values.ts';
import { append, eachScalar, walkSource } from '../fields/source-values.ts';
import { parseWantedFields, type WantedField } from '../fields/wanted-fields.ts';
import type { HitPartType } from './hit-part.ts';

/** `fields`: values from the source, as the mapping understands them. */
export const sourceFieldsPart: HitPartType<readonly WantedField[]> = {
  read(members) {
    const wanted = members.list('fields');
    return wanted?.length ? parseWantedFields(wanted, true) : undefined;
  },

  bind(wanted, { index: { name: indexName, schema } }) {
    if (schema.mapping.source?.enabled === false) {
      throw illegalArgument(
        `Unable to retrieve the requested [fields] since _source is disabled in the mappings for index [${indexName}]`,
      );
    }
    const mapped = new ShownValues(schema);
    for (const { pattern, format } of wanted) for (const name of namesOf(schema, pattern)) mapped.add(name, format);
    const openPatterns = wanted.flatMap(({ pattern, includesUnmapped }) => (includesUnmapped ? pattern : []));
    return function* (hit) {
      const source = visibleSource(schema, yield* hit.source()) as Buffer;
      for (const [name, values] of mapped.read(source)) hit.fields.set(name, values);
      if (openPatterns.length > 0)
        for (const [name, values] of unmappedValues(source, openPatterns, schema)) hit.fields.set(name, values);
    };
  },
};

function unmappedValues(source: Buffer, patterns: readonly string[], schema: Schema): Map<string, JsonOutput[]> {
  const found = new Map<string, JsonOutput[]>();
  walkSource(source, (path, read) => {
    if (schema.field(path)) return false;
    if (patterns.some((pattern) => matchesGlob(pattern, path))) {
      eachScalar(read(), (scanner, token) => {
        if (token === Token.Null) return;
        append(found, path, [token === Token.String ? scanner.text() : new RawJson(scanner.text())]);
      });
    }
    return patterns.some((pattern) => globAllowsPrefix(pattern, `${path}.`));
  });
  return found;
}
