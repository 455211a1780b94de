import { beforeAll, expect, test } from 'vitest';
import { request, tempFolder } from '../support/ballast.ts';
import { bulkOf, serve } from '../support/client.ts';

/** Far longer than any test waits. */
const SLOW_SEARCH = {
  size: 0,
  query: { script: { script: 'long sum = 0; for (int i = 0; i < 100000; i++) sum += i; return sum > 0' } },
};
const data = tempFolder();
let server;

const list = async (query) => (await server.ok(`GET /_tasks?group_by=none&detailed&${query}`)).tasks;
const statusOf = async (id) => (await server.ok(`GET /_tasks/${id}`)).task.status;
const resultOf = (id) => server.ok(`GET /_tasks/${id}?wait_for_completion`);

/** A job that has written one batch in each slice, and will wait for an hour. */
async function startStalled(target, slices = 1) {
  const route = `POST /_reindex?wait_for_completion=false&requests_per_second=0.0001&slices=${slices}`;
  const { task } = await server.ok(route, { source: { index: 'many', size: 500 }, dest: { index: target } });
  await expect.poll(() => statusOf(task), { timeout: 10_000 }).toMatchObject({ created: 500 * slices });
  return task;
}

beforeAll(async () => {
  server = await serve({ data });
  await server.ok(
    'POST /many/_bulk?refresh',
    bulkOf(5000, (n) => ({ n })),
  );
});

test('a search is listed while it runs, and can be cancelled', async () => {
  const reply = request(server.url, 'POST', '/many/_search', SLOW_SEARCH, { 'x-opaque-id': 'mine' });
  await expect.poll(async () => (await list('actions=*search'))[0]?.description).toContain('"script"');
  const [{ node, id, ...task }] = await list('actions=*search');
  expect(task).toMatchObject({
    action: 'indices:data/read/search',
    cancellable: true,
    headers: { 'X-Opaque-Id': 'mine' },
  });
  expect((await server.send('GET /_cat/tasks?h=task_id,x_opaque_id&actions=*search')).text).toBe(
    `${node}:${id} mine\n`,
  );

  await server.ok(`POST /_tasks/${node}:${id}/_cancel?wait_for_completion`);
  expect((await reply).json.error.root_cause[0]).toEqual({
    type: 'task_cancelled_exception',
    reason: 'cancelled task with reason: by user request',
  });
  expect(await list('actions=*search')).toEqual([]);
});

test('a search ends after its cancel_after_time_interval, and the others of its msearch go on', async () => {
  const { json } = await server.send('POST /many/_search?cancel_after_time_interval=20ms', SLOW_SEARCH);
  expect(json.error.root_cause[0].reason).toContain('Cancellation timeout of 20ms is expired');
  const lines = [
    { cancel_after_time_interval: '20ms' },
    SLOW_SEARCH,
    { cancel_after_time_interval: '1h' },
    { size: 0 },
  ];
  const { responses } = await server.ok('POST /many/_msearch', lines);
  expect(responses[0].error.root_cause[0].type).toBe('task_cancelled_exception');
  expect(responses[1].hits.total.value).toBe(5000);
});

test('a job shows its slices as children, and goes on when it is rethrottled', async () => {
  const task = await startStalled('rethrottled', 2);
  const { tasks } = await server.ok('GET /_tasks?group_by=parents&actions=*reindex');
  expect(Object.keys(tasks)).toEqual([task]);
  expect(tasks[task].children).toHaveLength(2);
  expect((await list(`parent_task_id=${task}`)).map(({ status }) => status.slice_id)).toEqual([0, 1]);
  expect((await statusOf(task)).throttled_until_millis).toBeGreaterThan(60_000);
  expect((await server.send(`GET /_tasks/${task}?wait_for_completion&timeout=1ms`)).json.error.type).toBe(
    'timeout_exception',
  );

  await server.ok(`POST /_reindex/${task}/_rethrottle?requests_per_second=-1`);
  expect(await resultOf(task)).toMatchObject({
    completed: true,
    response: { total: 5000, created: 5000, failures: [] },
  });
});

test('a cancelled job tells what it wrote, and leaves no scroll open', async () => {
  const task = await startStalled('cancelled', 2);
  await server.ok('POST /_tasks/_cancel?actions=*reindex');
  expect((await resultOf(task)).response).toMatchObject({ created: 1000, batches: 2, canceled: 'by user request' });
  await server.ok('POST /cancelled/_refresh');
  expect(await server.count('cancelled')).toBe(1000);
  expect((await server.ok('DELETE /_search/scroll/_all')).num_freed).toBe(0);
});

test('a job can be cancelled before its first page is through a slow script', async () => {
  const script = 'for (int i = 0; i < 100000; i++) ctx._source.n++';
  const { task } = await server.ok('POST /many/_update_by_query?wait_for_completion=false&scroll_size=5000', {
    script,
  });
  await server.ok(`POST /_tasks/${task}/_cancel?reason=enough`);
  expect((await resultOf(task)).response).toMatchObject({ updated: 0, canceled: 'enough' });
  expect((await server.ok('DELETE /_search/scroll/_all')).num_freed).toBe(0);
});

test('a merge can run as a task, and a failure is a result too', async () => {
  const merge = await server.ok('POST /many/_forcemerge?wait_for_completion=false');
  expect((await resultOf(merge.task)).response._shards.successful).toBe(1);
  const update = await server.ok('POST /absent/_update_by_query?wait_for_completion=false');
  expect((await resultOf(update.task)).error.type).toBe('index_not_found_exception');
  expect(
    (await server.send('POST /many/_update_by_query?wait_for_completion=false', { query: { typo: {} } })).status,
  ).toBe(400);
  expect((await server.ok('GET /_count')).count).toBe((await server.ok('GET /*,-.tasks/_count')).count);
});

test('a job that a shutdown cuts short has failed, and results outlive the process', async () => {
  const task = await startStalled('interrupted');
  expect(await server.kill()).toEqual({ code: 0, signal: null });
  server = await serve({ data });
  expect(await resultOf(task)).toMatchObject({
    task: { status: { created: 500 } },
    error: { type: 'node_closed_exception' },
  });
  const [{ id }] = await list('');
  expect(id).toBeGreaterThan(Number(task.split(':')[1]));
  await server.ok(`DELETE /.tasks/_doc/${task}`);
  expect((await server.send(`GET /_tasks/${task}`)).status).toBe(404);
});
