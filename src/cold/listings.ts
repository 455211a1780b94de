import type { Backend, Call, Reply } from '../backend/backend.ts';
import { changed } from '../backend/calls.ts';
import { column, renderTable } from '../backend/cat-table.ts';
import { ARCHIVED_SETTING, FROZEN_SETTING } from '../backend/cold-tier.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import type { Index, Indices } from '../backend/indices.ts';
import { illegalArgument } from '../common/errors.ts';
import { Params } from '../request/params.ts';
import { archiveStageOf, isRunning, newestOf } from './records.ts';

type Listing = (call: Call, host: FeatureHost, indices: Indices, below: Backend) => Promise<Reply>;
type Row = Readonly<Record<string, string | null>>;

const ARCHIVE_STAGE =
  /^(ARCHIVE_(INIT|STARTED|PARTIAL|DONE|FAILURE)|RESTORE_(INIT|STARTED|PARTIAL|FAILURE|DONE|OPENED|CLOSED))$/;
const USUAL_COLUMNS = 'health,status,index,uuid,pri,rep,docs.count,docs.deleted,store.size,pri.store.size';

export const catFreezeIndices: Listing = (call, { state }, indices, below) =>
  listSome(call, indices, below, ({ uuid, settings }) => {
    const record = newestOf(state, uuid, ['freeze']);
    const own = record && isRunning(record) ? 'start' : settings[FROZEN_SETTING] === 'true' ? 'done' : 'unfreeze';
    return ['start', 'done', 'unfreeze'].includes(call.params.stage) ? own === call.params.stage : own !== 'unfreeze';
  });

export const catArchiveIndices: Listing = (call, { state }, indices, below) => {
  const stage = (call.params.stage as string | undefined)?.toUpperCase();
  if (stage && !ARCHIVE_STAGE.test(stage)) throw illegalArgument(`[${stage}] is no stage of archiving or restoring`);
  return listSome(call, indices, below, ({ uuid, settings }) => {
    const record = newestOf(state, uuid, ['archive', 'restore']);
    // One that was unfrozen and frozen again has left the archive.
    const isCurrent =
      record && (settings[ARCHIVED_SETTING] === 'true' || record.startedAt >= Number(settings['index.frozen_date']));
    return isCurrent === true && (!stage || archiveStageOf(record) === stage);
  });
};

/** The rows of `_cat/indices` for the indices that pass a test. They are not asked for by name, which a URL may not hold. */
async function listSome(
  call: Call,
  indices: Indices,
  below: Backend,
  passes: (index: Index) => boolean,
): Promise<Reply> {
  const { stage: _, v, format, help, ...others } = call.params as Record<string, string | undefined>;
  if (help !== undefined) return below.execute(changed(call, { action: 'cat.indices', params: { help } }));
  const names = new Set((await indices.list(others.index)).filter(passes).map(({ name }) => name));
  const titles = others.h || USUAL_COLUMNS;
  const all = await indices.ask('cat.indices', {
    expand_wildcards: 'all',
    ...others,
    h: `${titles},index`,
    format: 'json',
  });
  const rows = (all as Row[]).filter((row) => names.has(row.index ?? ''));
  const shown = (rows.length > 0 ? Object.keys(rows[0]) : titles.split(',')).filter(
    (title) => title !== 'index' || /(^|,)index(,|$)|\*/.test(titles),
  );
  const columns = shown.map((title) =>
    column<Row>(title, '', (row) => row[title] ?? undefined, { isRight: /^(pri|rep)$|\./.test(title) }),
  );
  return renderTable(new Params({ ...(v !== undefined && { v }), ...(format && { format }) }, call.url), columns, rows);
}
