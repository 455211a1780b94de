import { jsonReply } from '../../backend/replies.ts';
import { illegalArgument } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import { composeIndex } from '../templates/compose.ts';
import {
  checkDestructive,
  deletion,
  finishParams,
  metadataChange,
  objectBody,
  targetsOf,
} from '../write-thread/administration.ts';
import { readActiveShards } from './active-shards.ts';
import { isTypedCall, readContent } from './index-content.ts';
import { addIndex, checkNameIsFree } from './new-index.ts';

export const createIndex = metadataChange(async (call) => {
  const { params, catalog } = call;
  const providedName = params.required('index');
  const hasEnoughShards = readActiveShards(params);
  const members = new Members(objectBody(call) ?? {}, 'create index', 'parse_exception');
  const content = readContent(members, isTypedCall(params));
  members.finish();
  finishParams(params);
  const name = resolveDateMath(providedName);
  checkNameIsFree(name, catalog.names);
  await addIndex(catalog, { ...composeIndex(name, content, catalog.state.current), providedName });
  const settings = catalog.names.index(name)?.metadata.settings ?? {};
  return jsonReply({ acknowledged: true, shards_acknowledged: hasEnoughShards(settings), index: name });
});

export const deleteIndex = deletion((call) => {
  const { names } = call.catalog;
  checkDestructive(call, call.params.list('index') ?? []);
  const entries = targetsOf(call, {
    wildcards: ['open', 'closed'],
    refusesAliases: true,
    ignoresDataStreams: true,
  });
  for (const entry of entries) {
    const stream = names.streamWritingTo(entry);
    if (stream)
      throw illegalArgument(
        `index [${entry.name}] is the write index for data stream [${stream.name}] and cannot be deleted`,
      );
  }
  return entries;
});
