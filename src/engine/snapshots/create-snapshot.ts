import { jsonReply } from '../../backend/replies.ts';
import { ApiError, messageOf, validationFailed } from '../../common/errors.ts';
import { BALLAST_VERSION } from '../../common/version.ts';
import { frozenPlaceOf } from '../../index/manifest.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import { Members } from '../../request/members.ts';
import { Params } from '../../request/params.ts';
import type { FileRef } from '../../store/page-format.ts';
import { aliasesByUuid } from '../aliases/alias.ts';
import { newUuid } from '../data-folder.ts';
import { isInArchive } from '../freezing/frozen-settings.ts';
import { resolveIndices } from '../names/resolve.ts';
import { dictionariesIn, filesOfDictionaries, namesDictionary } from '../vectors/dictionary-state.ts';
import { finishParams, objectBody, outsideTurns } from '../write-thread/administration.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import { renderSnapshot } from './render-snapshots.ts';
import type { FileSource } from './repository.ts';
import { isValidName, namesIn, repositoryOf } from './snapshot-calls.ts';
import { Copying } from './snapshot-work.ts';
import { filesIn, filesOfIndex, GLOBAL_STATE, type SavedIndex, type Snapshot } from './snapshot.ts';

const LONGEST_METADATA = 1024;

interface Order {
  readonly name: string;
  /** As the parameters of a call that names indices. */
  readonly targets: Record<string, string>;
  readonly allowsPartial: boolean;
  readonly hasGlobalState: boolean;
  readonly metadata: string | undefined;
}

/** A snapshot of this moment, whose files stay until it is released. */
interface Captured {
  readonly snapshot: Snapshot;
  readonly files: readonly (readonly [FileRef, FileSource])[];
  readonly release: () => void;
}

export const createSnapshot = outsideTurns(async (call) => {
  const { params, catalog } = call;
  const repository = repositoryOf(call);
  const waits = params.boolean('wait_for_completion') ?? false;
  const order = readOrder(
    resolveDateMath(params.required('snapshot')),
    new Members(objectBody(call) ?? {}, 'snapshot'),
  );
  finishParams(params);
  repository.checkWritable();
  const invalid = (problem: string): ApiError =>
    new ApiError(
      'invalid_snapshot_name_exception',
      `[${repository.name}:${order.name}] Invalid snapshot name [${order.name}], ${problem}`,
    );
  if (!isValidName(order.name) || order.name !== order.name.toLowerCase())
    throw invalid('it must be lowercase, without spaces or a leading _');
  const earlier = await catalog.snapshots.snapshotsIn(repository);

  const { made } = await catalog.inTurn(() => {
    const others = [...earlier, ...catalog.snapshots.beingMade(repository).map(({ snapshot }) => snapshot)];
    if (others.some(({ name }) => name === order.name)) throw invalid('snapshot with the same name already exists');
    const captured = capture(order, catalog);
    const copying = new Copying('snapshot', repository, captured.snapshot);
    const copy = (): Promise<Snapshot> => repository.inTurn(() => store(captured, copying)).finally(captured.release);
    return Promise.resolve({ made: catalog.snapshots.start(copying, copy) });
  });
  if (waits) return jsonReply({ snapshot: renderSnapshot(await made) });
  made.catch((error: unknown) =>
    catalog.host.log.warn({ snapshot: order.name, reason: messageOf(error) }, 'a snapshot has failed'),
  );
  return jsonReply({ accepted: true });
});

function readOrder(name: string, body: Members): Order {
  const targets: Record<string, string> = {
    index: namesIn(body, 'indices').join(),
    expand_wildcards: namesIn(body, 'expand_wildcards').join() || 'all',
  };
  for (const flag of ['ignore_unavailable', 'allow_no_indices'])
    if (body.any(flag) !== undefined) targets[flag] = String(body.boolean(flag));
  const metadata = body.object('metadata') && stringifyJson(body.object('metadata') ?? null);
  if (metadata !== undefined && metadata.length > LONGEST_METADATA)
    throw validationFailed(`metadata must be smaller than ${LONGEST_METADATA} bytes`);
  const order = {
    name,
    targets,
    metadata,
    allowsPartial: body.boolean('partial') ?? false,
    hasGlobalState: body.boolean('include_global_state') ?? true,
  };
  body.finish(['feature_states', 'settings']);
  return order;
}

function capture({ name, targets, allowsPartial, hasGlobalState, metadata }: Order, catalog: Catalog): Captured {
  const state = catalog.state.current;
  const releases: (() => void)[] = [];
  const release = (): void => releases.forEach((each) => each());
  const [saved, skipped] = [new Map<FileSource, SavedIndex>(), [] as Snapshot['skipped'][number][]];
  for (const entry of resolveIndices(new Params(targets, ''), catalog.names, {})) {
    if (isInArchive(entry.metadata.settings)) {
      skipped.push({ index: entry.name, reason: 'it is archived' });
      continue;
    }
    try {
      const { manifest, home, release: releaseFiles } = entry.writer.holdFiles();
      releases.push(releaseFiles);
      saved.set(catalog.cold.stores.sourceOf(home.folder, frozenPlaceOf(home.place)), {
        manifest,
        aliases: aliasesByUuid(state).get(manifest.metadata.uuid) ?? [],
      });
    } catch (error) {
      if (allowsPartial) skipped.push({ index: entry.name, reason: messageOf(error) });
      else {
        release();
        throw new ApiError(
          'snapshot_exception',
          `[${name}] the index [${entry.name}] cannot be read, and [partial] is false: ${messageOf(error)}`,
        );
      }
    }
  }
  const indices = [...saved.values()];
  const isSaved = (index: string): boolean => indices.some(({ manifest }) => manifest.metadata.name === index);
  const streams = [...catalog.names.dataStreams.values()].filter((stream) => stream.indices.every(isSaved));
  const dictionaries = [...dictionariesIn(state)].filter(([dictionary]) =>
    indices.some((index) => namesDictionary(index.manifest.metadata, dictionary)),
  );
  const dictionaryFolder = catalog.cold.stores.sourceOf(catalog.host.dictionaries.folder, undefined);
  const snapshot: Snapshot = {
    name,
    uuid: newUuid(),
    version: BALLAST_VERSION,
    startedAt: Date.now(),
    metadata,
    indices,
    skipped,
    dictionaries,
    dataStreams: streams.map(({ name: stream, timestampField, generation, uuids }) => [
      stream,
      { timestampField, generation, uuids },
    ]),
    globalState: hasGlobalState ? GLOBAL_STATE.map((collection) => [collection, [...state[collection]]]) : undefined,
    checksums: {},
    added: [],
  };
  const files = [
    ...[...saved].flatMap(([source, index]) => filesOfIndex(index).map((file) => [file, source] as const)),
    ...filesOfDictionaries(dictionaries).map((file) => [file, dictionaryFolder] as const),
  ];
  return { snapshot, files, release };
}

/** Copies only the files that the repository lacks. One that fails leaves its reason there, if it can. */
async function store({ snapshot, files }: Captured, copying: Copying): Promise<Snapshot> {
  const { repository, signal } = copying;
  try {
    const sizes = new Map((await repository.store.list('files')).map(({ key, size }) => [key, size]));
    const known = new Map((await repository.snapshots()).flatMap(({ checksums }) => Object.entries(checksums)));
    for (const { name, size } of filesIn(snapshot)) {
      const checksum = sizes.get(`files/${name}`) === size ? known.get(name) : undefined;
      if (checksum === undefined) snapshot.added.push(name);
      else snapshot.checksums[name] = checksum;
    }
    for (const [file, source] of files)
      snapshot.checksums[file.name] ??= await repository.upload(file, source, copying);
    signal.throwIfAborted();
    const whole = { ...snapshot, endedAt: Date.now() };
    await repository.add(whole);
    return whole;
  } catch (error) {
    const nothing = {
      indices: [],
      dataStreams: [],
      dictionaries: [],
      globalState: undefined,
      checksums: {},
      added: [],
    };
    const failed = { ...snapshot, ...nothing, endedAt: Date.now(), failure: messageOf(error) };
    // What stays because this fails too goes with the next cleanup.
    await repository
      .remove(snapshot)
      .then(() => repository.add(failed))
      .catch(() => undefined);
    throw new ApiError('snapshot_exception', `[${repository.name}:${snapshot.name}] has failed: ${messageOf(error)}`);
  }
}
