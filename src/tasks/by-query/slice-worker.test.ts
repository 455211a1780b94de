import { expect, onTestFinished, test } from 'vitest';
import { ApiError } from '../../common/errors.ts';
import { ask } from '../own-calls.ts';
import { withTasks } from '../tasks.ts';

const hitsOf = (ids) => ids.map((_id) => ({ _index: 'i', _id, _seq_no: 0, _primary_term: 1 }));

test('a job sends again exactly what a busy backend has refused', async () => {
  const busy = new ApiError('rejected_execution_exception', 'busy');
  const deleted = { delete: { _index: 'i', status: 200, result: 'deleted' } };
  const refused = { delete: { _index: 'i', status: 429, error: { type: busy.type } } };
  const answers = {
    search: [busy, { _scroll_id: 's', hits: { total: { value: 3 }, hits: hitsOf(['a', 'b', 'c']) } }],
    bulk: [busy, { items: [deleted, refused, deleted] }, { items: [deleted] }],
    scroll: [{ _scroll_id: 's', hits: { total: { value: 3 }, hits: [] } }],
    clearScroll: [{}],
  };
  const sent = [];
  const below = {
    async execute(call) {
      const lines = (await call.readBody()).toString().trim().split('\n');
      if (call.action === 'bulk') sent.push(lines.map((line) => JSON.parse(line).delete._id).join(''));
      const answer = answers[call.action].shift();
      if (answer === busy) throw busy;
      return { status: 200, body: JSON.stringify(answer) };
    },
    close: async () => undefined,
  };
  const backend = withTasks(below, { nodeId: 'n', settings: {}, state: { scripts: new Map() }, log: console });
  onTestFinished(() => backend.close());

  const reply = await ask(backend, { action: 'deleteByQuery', params: { index: 'i', q: '*' } }).result;
  expect(JSON.parse(reply)).toMatchObject({ deleted: 3, batches: 1, retries: { bulk: 2, search: 1 }, failures: [] });
  expect(sent).toEqual(['abc', 'abc', 'b']);
  expect(Object.values(answers).flat()).toEqual([]);
});
