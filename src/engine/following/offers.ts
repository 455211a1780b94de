import { randomUUID } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type { Call, Reply } from '../../backend/backend.ts';
import type { Offer, OfferedState } from '../../backend/segment-copies.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { Stat } from '../../index/activity.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { Params } from '../../request/params.ts';
import { filesOf } from '../../segment/format.ts';
import { FORMAT_VERSION } from '../../store/page-format.ts';
import type { EngineParts } from '../actions/engine-parts.ts';
import { renderAliases } from '../aliases/alias.ts';
import { ColdCounters } from '../cold/counters.ts';
import { ColdStores } from '../cold/stores.ts';
import { resolveIndices } from '../names/resolve.ts';
import type { IndexView } from '../protocol.ts';
import { dictionariesFolderOf, dictionariesOf, filesOfDictionaries } from '../vectors/dictionary-state.ts';

interface Lease {
  readonly view: IndexView;
  readonly state: OfferedState;
  readonly timer: NodeJS.Timeout;
}

/** From a follower's last request. One that comes back later goes on from the state of that time. */
const LEASE_MILLIS = 300_000;
const LONGEST_WAIT_MILLIS = 500;
const MOST_LEASES = 10_000;
const LONGEST_CHUNK = 64 * 1024 ** 2;

/** The leader's side: it offers each follower the state that searches see, and keeps its files until they are copied. */
export class Offers {
  private readonly leases = new Map<string, Lease>();
  /** Views are numbered anew after a restart. */
  private readonly run = randomUUID().slice(0, 8);
  private readonly stores: ColdStores;

  constructor(private readonly engine: Pick<EngineParts, 'views' | 'names' | 'state' | 'shared'>) {
    const { views, shared } = engine;
    this.stores = new ColdStores(shared.settings, new ColdCounters(shared.coldCounters));
    views.watch(() => {
      for (const [id, { view }] of this.leases)
        if (views.current.get(view.metadata.name)?.metadata.uuid !== view.metadata.uuid) this.release(id);
    });
  }

  /** With `wait`, a follower that has the newest state is answered by the refresh that is about to come, if one is. */
  async offer(call: Call): Promise<Reply> {
    const params = new Params(call.params, call.url);
    const [id, known, waits] = [leaseIdOf(params), params.string('known'), params.boolean('wait')];
    let current = this.currentOf(params);
    params.finish();
    this.release(id);
    if (waits && current.tag === known && hasUnrefreshedWrites(current.view)) {
      await this.untilReplaced(current.view);
      current = this.currentOf(params);
      this.release(id);
    }
    const [{ view, aliases, tag }, { views, state: nodeState }] = [current, this.engine];
    let state: OfferedState | undefined;
    if (tag !== known) {
      if (this.leases.size >= MOST_LEASES)
        throw new ApiError('rejected_execution_exception', `[${MOST_LEASES}] copies are under way already`);
      const { metadata, segments, nextSeqNo } = view;
      state = {
        manifest: { metadata, segments, nextSeqNo },
        dictionaries: dictionariesOf(metadata, nodeState),
        aliases,
      };
      views.retain([view.id]);
      this.leases.set(id, { view, state, timer: setTimeout(() => this.release(id), LEASE_MILLIS).unref() });
    }
    return {
      status: 200,
      body: JSON.stringify({
        format: FORMAT_VERSION,
        tag,
        age: state && Math.round(views.ageOf(view)),
        state,
      } satisfies Offer),
    };
  }

  async read(call: Call): Promise<Reply> {
    const params = new Params(call.params, call.url);
    const [lease, name] = [this.leases.get(leaseIdOf(params)), params.required('file')];
    const [offset = -1, length = 0] = [params.integer('offset'), params.integer('length')];
    params.finish();
    if (!lease) throw new ApiError('search_context_missing_exception', 'the state that was offered is no longer kept');
    lease.timer.refresh();
    const { view, state } = lease;
    const own = view.segments.flatMap(filesOf).find((file) => file.name === name);
    const file = own ?? filesOfDictionaries(state.dictionaries).find((each) => each.name === name);
    if (!file) throw new ApiError('resource_not_found_exception', `the state that was offered has no file [${name}]`);
    if (offset < 0 || length < 1 || length > LONGEST_CHUNK || offset + length > file.size)
      throw illegalArgument(`[offset] and [length] must give at most 64mb within the file's [${file.size}] bytes`);
    const source = own
      ? this.stores.sourceOf(view.filesFolder, view.frozenAt)
      : this.stores.sourceOf(dictionariesFolderOf(this.engine.shared.settings), undefined);
    const body = await source(name, { offset, length });
    if (body?.length !== length) throw new ApiError('i_o_exception', `the file [${name}] is missing or cut short`);
    return { status: 200, headers: { 'content-type': 'application/octet-stream' }, body };
  }

  private currentOf(params: Params): { view: IndexView; aliases: string; tag: string } {
    const { names } = this.engine;
    const [view, other] = resolveIndices(params, names, { access: 'read', requiresSome: true }) as [
      IndexView,
      IndexView?,
    ];
    if (other) throw illegalArgument('a follower follows one index');
    if (view.failure) throw ApiError.fromData(view.failure);
    const aliases = stringifyJson(renderAliases(names.aliasesOf(view)));
    return { view, aliases, tag: `${this.run}-${view.id}-${crc32(aliases)}` };
  }

  private untilReplaced(view: IndexView): Promise<void> {
    const { views } = this.engine;
    return new Promise((resolve) => {
      const end = (): void => {
        clearTimeout(timer);
        unwatch();
        resolve();
      };
      const timer = setTimeout(end, LONGEST_WAIT_MILLIS);
      const unwatch = views.watch(() => views.current.get(view.metadata.name) !== view && end());
    });
  }

  private release(id: string): void {
    const lease = this.leases.get(id);
    if (!lease) return;
    this.leases.delete(id);
    clearTimeout(lease.timer);
    this.engine.views.release([lease.view.id]);
  }
}

function hasUnrefreshedWrites({ activity, nextSeqNo }: IndexView): boolean {
  return (activity?.[Stat.NextSeqNo] ?? 0) > nextSeqNo;
}

/** With the index in it, a lease gives nothing that the rights on that index do not. */
function leaseIdOf(params: Params): string {
  return `${params.required('index')}/${params.required('lease').slice(0, 64)}`;
}
