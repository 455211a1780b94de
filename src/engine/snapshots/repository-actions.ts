import { column, renderTable } from '../../backend/cat-table.ts';
import { jsonReply } from '../../backend/replies.ts';
import { ApiError, illegalArgument, validationFailed } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { member, RawJson } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { readSetting } from '../../settings/settings.ts';
import { totalSizeOf } from '../../store/files.ts';
import { checkClusterBlocks } from '../names/access.ts';
import type { ThreadReply } from '../protocol.ts';
import {
  ACKNOWLEDGED,
  finishParams,
  inTurn,
  metadataChange,
  outsideTurns,
  requiredObjectBody,
} from '../write-thread/administration.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import type { WriteCall } from '../write-thread/write-action.ts';
import { openRepository } from './open-repository.ts';
import { chosenBy, isValidName, repositoryOf } from './snapshot-calls.ts';
import { missingRepository } from './snapshot-work.ts';

export const putRepository = outsideTurns(async (call) => {
  const { params, catalog } = call;
  const name = params.required('repository');
  const body = new Members(requiredObjectBody(call), 'repository', 'illegal_argument_exception');
  const [type, given, inBody] = [
    body.string('type'),
    new Members(body.object('settings') ?? {}, 'settings'),
    body.boolean('verify'),
  ];
  const verifies = params.boolean('verify') ?? inBody ?? true;
  body.finish();
  finishParams(params);
  if (type === undefined) throw validationFailed('type is missing');
  if (!isValidName(name)) throw illegalArgument(`[${name}] cannot be the name of a repository`);
  // As all settings, they are shown as text.
  const settings = Object.fromEntries(given.remaining().map((option) => [option, given.string(option) as string]));
  const repository = openRepository(name, { type, settings }, catalog.settings);
  if (verifies) await repository.verify();
  await catalog.inTurn(() => {
    checkClusterBlocks(catalog.settings, 'writeMetadata');
    const text = stringifyJson({ type, settings });
    if (text !== catalog.state.current.repositories.get(name)) checkIdle(name, catalog);
    return catalog.changeState((draft) => draft.repositories.set(name, text));
  });
  return ACKNOWLEDGED;
});

export const getRepositories = inTurn((call) => {
  const found = repositoriesIn(call);
  call.params.accept('local');
  finishParams(call.params);
  return Promise.resolve(jsonReply(new Map(found.map(([name, text]) => [name, new RawJson(text)]))));
});

export const catRepositories = inTurn((call) => {
  const columns = [
    column<[string, string]>('id repoId', 'the repository', ([name]) => name),
    column<[string, string]>('type t', 'its type', ([, text]) => member(parseJson(text), 'type') as string),
  ];
  call.params.accept('master_timeout', 'cluster_manager_timeout');
  return Promise.resolve(renderTable(call.params, columns, repositoriesIn(call)) as ThreadReply);
});

/** Its snapshots stay where they are. */
export const deleteRepository = metadataChange(async (call) => {
  const names = repositoriesIn(call).map(([name]) => name);
  finishParams(call.params);
  for (const name of names) checkIdle(name, call.catalog);
  await call.catalog.changeState((draft) => names.forEach((name) => draft.repositories.delete(name)));
  return ACKNOWLEDGED;
});

export const verifyRepository = outsideTurns(async (call) => {
  const repository = repositoryOf(call);
  finishParams(call.params);
  await repository.verify();
  return jsonReply({
    nodes: { [call.catalog.host.nodeId]: { name: readSetting(call.catalog.settings, 'node.name') } },
  });
});

export const cleanUpRepository = outsideTurns(async (call) => {
  const repository = repositoryOf(call);
  finishParams(call.params);
  repository.checkWritable();
  const removed = await repository.inTurn(() => repository.cleanUp());
  return jsonReply({
    results: { deleted_bytes: totalSizeOf(removed), deleted_blobs: removed.length },
  });
});

function repositoriesIn({ params, catalog }: WriteCall): [name: string, text: string][] {
  return chosenBy(
    params.list('repository') ?? ['*'],
    [...catalog.state.current.repositories],
    ([name]) => name,
    (name) => {
      throw missingRepository(name);
    },
  );
}

function checkIdle(name: string, { snapshots }: Catalog): void {
  if ([...snapshots.running].some(({ repository }) => repository.name === name))
    throw new ApiError(
      'illegal_state_exception',
      `trying to modify or unregister the repository [${name}], which is being used`,
    );
}
