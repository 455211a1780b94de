import type { NodeState } from '../../backend/node-state.ts';
import { illegalArgument } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import type { JsonObject } from '../../json/value.ts';
import { flattenIndexSettings } from '../../settings/flatten.ts';
import { parseIndexSettings } from '../../settings/index-settings.ts';
import { buildSchema, type GivenContent } from '../index-life/index-content.ts';
import type { NewIndex } from '../index-life/new-index.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import { matchTemplates, settingsOf } from './match-templates.ts';
import { overlayLegacyMapping, overlayMapping } from './overlay-mappings.ts';
import { DEFAULT_TIMESTAMP_FIELD, type IndexContent } from './template.ts';

/** A new index as its templates and its request make it. */
export function composeIndex(name: string, given: GivenContent, state: NodeState): NewIndex {
  const hidden = flattenIndexSettings(given.settings ?? {}).get('index.hidden') ?? undefined;
  const { template, contents } = matchTemplates(name, state, hidden === undefined ? undefined : hidden === 'true');
  if (template?.timestampField !== undefined)
    throw illegalArgument(
      `cannot create index with name [${name}], because it matches with template [${template.name}] that creates ` +
        'data streams only, use create data stream api instead',
    );
  return compose(name, contents, given, template ? overlayMapping : overlayLegacyMapping);
}

export function composeBackingIndex(name: string, contents: readonly IndexContent[], field: string): NewIndex {
  const basis = { mappings: JSON.stringify({ properties: { [field]: { type: 'date' } } }) };
  const timestamp = { enabled: true, ...(field !== DEFAULT_TIMESTAMP_FIELD && { timestamp_field: { name: field } }) };
  const given = { settings: { hidden: true }, mappings: { _data_stream_timestamp: timestamp } };
  const index = compose(name, [basis, ...contents], given);
  const type = index.schema.field(field)?.type;
  if (type === 'date' || type === 'date_nanos') return index;
  throw illegalArgument(
    `data stream timestamp field [${field}] is of type [${type}], but [date,date_nanos] is expected`,
  );
}

/** A template may sort by a field that only the index's own mapping will have, so it is checked without its sort. */
export function withoutSort(content: IndexContent): IndexContent {
  const settings = Object.entries(content.settings ?? {}).filter(([name]) => !/^index\.(sort|cluster)\./.test(name));
  return { ...content, settings: Object.fromEntries(settings) };
}

/** Later contents win over earlier ones, and what is given wins over them all. */
export function compose(
  name: string,
  contents: readonly IndexContent[],
  given: GivenContent = {},
  overlay = overlayMapping,
): NewIndex {
  const settings = parseIndexSettings(given.settings ?? {}, settingsOf(contents));
  const mapping = contents
    .map(({ mappings = '{}' }) => parseJson(mappings) as JsonObject)
    .concat(given.mappings ?? {})
    .reduce((under, over) => overlay(under, over));
  const aliases = contents
    .flatMap((content) => content.aliases ?? [])
    .map((alias) => ({ ...alias, name: alias.name.replaceAll('{index}', () => name) }))
    .concat(given.aliases ?? [])
    .map((alias) => ({ ...alias, name: resolveDateMath(alias.name) }));
  const strongest = new Map(aliases.map((alias) => [alias.name, alias]));
  return { name, schema: buildSchema(mapping, settings), aliases: [...strongest.values()] };
}
