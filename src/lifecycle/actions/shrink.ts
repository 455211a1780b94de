import type { Index, Indices } from '../../backend/indices.ts';
import { checked, done, waiting, type ActionType, type Check, type Outcome } from '../step.ts';
import { whileWritten } from './write-index.ts';

const ON_NODE = 'index.routing.allocation.require._name';

const shardsOf = ({ settings }: Index): number => Number(settings['index.number_of_shards']);

/** The smaller index takes over the aliases and the policy, and has the old name as an alias. */
export const shrink: ActionType = (options) => {
  const most = options.integer('number_of_shards') ?? options.integer('num_new_shards') ?? 0;
  if (most < 1) throw options.error('needs a [number_of_shards] of at least 1');
  const check: Check = async (step) => {
    const { index, indices } = step;
    if (shardsOf(index) <= most) return done(`Not shrunk, since its shards are no more than ${most}`);
    if (await indices.streamOf(index)) throw new Error('an index of a data stream cannot be shrunk');
    return whileWritten('shrink')(step);
  };
  return checked(check, async ({ index, indices, handOver }) => {
    const name = `shrink-${index.name}`;
    if ((await indices.named(name)).length === 0) {
      const obstacle = await gather(index, indices);
      if (obstacle) return obstacle;
      let count = most;
      while (shardsOf(index) % count !== 0) count--;
      const settings = {
        'index.number_of_shards': count,
        'index.number_of_replicas': index.settings['index.number_of_replicas'],
        [ON_NODE]: null,
      };
      await indices.ask('indices.shrink', { index: index.name, target: name }, { settings });
    }
    const [shrunk] = await indices.named(name);
    if (shrunk.settings['index.resize.source.uuid'] !== index.uuid)
      throw new Error(`another index has the name [${name}]`);
    if (!(await indices.copiesOf(shrunk)).every(({ isPrimary, isStarted }) => isStarted || !isPrimary))
      return waiting(`Waiting for the shards of [${name}]`);
    await handOver(shrunk);
    const added = [...(await indices.aliasesOf(index)), [index.name, {}] as const].map(([alias, json]) => ({
      add: { ...(json as object), index: name, alias },
    }));
    await indices.ask('aliases.update', {}, { actions: [{ remove_index: { index: index.name } }, ...added] });
    return done(`Shrunk into [${name}]`);
  });
};

/** A cluster shrinks an index on one node, which must have a copy of every shard. */
async function gather(index: Index, indices: Indices): Promise<Outcome | undefined> {
  await indices.change(index, { 'index.blocks.write': true });
  const copies = await indices.copiesOf(index);
  const started = copies.filter(({ isStarted }) => isStarted);
  const node = index.settings[ON_NODE] ?? started.at(0)?.node;
  if (copies.every(({ shard }) => started.some((copy) => copy.shard === shard && copy.node === node))) return undefined;
  if (node !== undefined) await indices.change(index, { [ON_NODE]: node });
  return waiting(`Waiting to shrink, for its shards to move to the node [${node}]`);
}
