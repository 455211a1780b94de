import { ApiError, illegalArgument } from '../../common/errors.ts';
import { addIndex, type NewIndex } from '../index-life/new-index.ts';
import { problemWithIndexName } from '../names/name-rules.ts';
import type { Names } from '../names/names.ts';
import { composeBackingIndex } from '../templates/compose.ts';
import { matchTemplates } from '../templates/match-templates.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import { backingIndexName, type StoredDataStream } from './data-stream.ts';

/** Within a turn of the catalog. */
export async function createDataStream(catalog: Catalog, name: string): Promise<void> {
  const { names } = catalog;
  if (names.dataStreams.has(name))
    throw new ApiError('resource_already_exists_exception', `data_stream [${name}] already exists`);
  const problem = problemWithIndexName(name) ?? (name.startsWith('.') ? "must not start with '.'" : undefined);
  if (problem !== undefined) throw illegalArgument(`data_stream [${name}] ${problem}`);
  const first = nextBackingIndex(name, undefined, names);
  if (names.has(name) || first.aliases.some((alias) => alias.name === name))
    throw new ApiError('illegal_state_exception', `data stream [${name}] conflicts with an index or an alias`);
  await addIndex(catalog, first);
}

/** The index that would start a stream or continue it, made by the template that matches the stream now. */
export function nextBackingIndex(name: string, stream: StoredDataStream | undefined, names: Names): NewIndex {
  const { template, contents } = matchTemplates(name, names.state);
  if (!template) throw illegalArgument(`no matching index template found for data stream [${name}]`);
  if (template.timestampField === undefined)
    throw illegalArgument(
      `matching index template [${template.name}] for data stream [${name}] has no data stream template`,
    );
  const { timestampField = template.timestampField, uuids = [] } = stream ?? {};
  let generation = (stream?.generation ?? 0) + 1;
  while (names.has(backingIndexName(name, generation))) generation++;
  return {
    ...composeBackingIndex(backingIndexName(name, generation), contents, timestampField),
    edit: (uuid) => (draft) => {
      const next: StoredDataStream = { timestampField, generation, uuids: [...uuids, uuid] };
      draft.dataStreams.set(name, JSON.stringify(next));
    },
  };
}
