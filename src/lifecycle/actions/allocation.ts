import { entriesIn } from '../../json/value.ts';
import { done, waiting, type ActionType } from '../step.ts';

export const allocation: ActionType = (options) => {
  const rules = ['require', 'include', 'exclude'].flatMap((kind) =>
    entriesIn(options.object(kind)).map(
      ([attribute, value]) => [`index.routing.allocation.${kind}.${attribute}`, value] as const,
    ),
  );
  const waits = options.boolean('wait_for') ?? false;
  if (rules.length === 0) throw options.error('needs [require], [include] or [exclude]');
  return async ({ index, indices }) => {
    await indices.change(index, new Map(rules));
    const isMoving = waits && (await indices.copiesOf(index)).some((copy) => copy.isMoving);
    return isMoving ? waiting('Waiting for its shards to move') : done('Its rules of allocation are set');
  };
};
