import { jsonReply } from '../../backend/replies.ts';
import { compareText } from '../../common/bytes.ts';
import { matchesGlob } from '../../common/glob.ts';
import { Params } from '../../request/params.ts';
import type { MainAction } from '../actions/engine-parts.ts';
import { isClosed, isHidden } from '../names/access.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import { expandsTo, matchesName, readResolution } from '../names/resolve.ts';

/** `_resolve/index`: what some names and patterns stand for. Those that stand for nothing are passed over. */
export const resolveNames: MainAction = (call, { names }) => {
  const params = new Params(call.params, call.url);
  const items = (params.list('name') ?? []).map((item) => (item === '_all' ? '*' : resolveDateMath(item)));
  const resolution = readResolution(params, {});
  params.finish();
  const isNamed = (name: string, hidden: boolean, state?: 'open' | 'closed'): boolean => {
    const decisive = items.findLast((item) => {
      if (item.startsWith('-')) return matchesGlob(item.slice(1), name);
      return item === name || (matchesName(item, name, hidden, resolution) && (!state || expandsTo(resolution, state)));
    });
    return decisive !== undefined && !decisive.startsWith('-');
  };
  const byName = (a: { name: string }, b: { name: string }): number => compareText(a.name, b.name);

  const indices = names.allIndices().flatMap((view) => {
    const { name } = view.metadata;
    const [hidden, state] = [isHidden(view.metadata), isClosed(view.metadata) ? 'closed' : 'open'] as const;
    if (!isNamed(name, hidden, state)) return [];
    const aliases = names.aliasesOf(view).map((alias) => alias.name);
    return {
      name,
      aliases: aliases.length > 0 ? aliases.sort(compareText) : undefined,
      attributes: hidden ? ['hidden', state].sort() : [state],
      data_stream: names.dataStreamOf(view)?.name,
    };
  });
  const aliases = [...names.aliases]
    .filter(([name, members]) => isNamed(name, members[0].isHidden ?? false))
    .map(([name, members]) => ({ name, indices: members.map(({ index }) => index) }));
  const streams = [...names.dataStreams.values()]
    .filter(({ name }) => isNamed(name, false))
    .map((stream) => ({ name: stream.name, backing_indices: stream.indices, timestamp_field: stream.timestampField }));
  return jsonReply({ indices, aliases: aliases.sort(byName), data_streams: streams.sort(byName) });
};
