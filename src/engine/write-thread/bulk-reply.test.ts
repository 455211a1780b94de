import { expect, it } from 'vitest';
import { Random } from '../../../test/support/random.ts';
import { rangeOf } from '../../common/bytes.ts';
import { illegalArgument } from '../../common/errors.ts';
import { Job, runNow } from '../../runtime/job.ts';
import { renderBulkReply } from './bulk-reply.ts';
import { renderBulkItem } from './write-replies.ts';

const WRITERS = ['a', 'é0', '_version0'].map((name, i) => ({
  metadata: { name, settings: { 'index.number_of_replicas': `${i}` } },
}));
const NUMBERS = [0, 9, 10, 2 ** 31 - 1, 2 ** 31, 2 ** 53 - 1];

it('renders a bulk reply from templates as it would item by item', () => {
  const random = new Random('bulk replies');
  for (const isRefreshed of [false, true]) {
    const outcomes = random.list(1500, 1500, () => {
      const writer = random.pick(WRITERS);
      const success = {
        result: random.pick(['created', 'updated', 'deleted', 'not_found', 'noop']),
        version: random.pick([...NUMBERS, 2n ** 63n - 1n]),
        seqNo: random.pick([...NUMBERS, -1]),
      };
      return {
        operation: { kind: random.pick(['index', 'create', 'update', 'delete']), index: writer.metadata.name },
        id: rangeOf(random.pick(['1', '*', 'ü😀', 'a"b', 'a\\b', 'a\nb', 'x'.repeat(500)])),
        writer,
        isRefreshed,
        end: random.chance(0.1) ? illegalArgument('no') : success,
      };
    });
    const items = outcomes.map((outcome) => renderBulkItem(outcome));
    expect(String(runNow(renderBulkReply(outcomes, 7, new Job())))).toBe(`{"took":7,"errors":true,"items":[${items}]}`);
  }
});
