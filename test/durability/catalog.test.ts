import { cpSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { rangeOf } from '../../src/common/bytes.ts';
import { ColdCounters } from '../../src/engine/cold/counters.ts';
import { applyWrites } from '../../src/engine/write-thread/apply-writes.ts';
import { Catalog } from '../../src/engine/write-thread/catalog.ts';
import { StateStore } from '../../src/engine/write-thread/state-store.ts';
import { WRITE_ACTIONS } from '../../src/engine/write-thread/write-actions.ts';
import { Params } from '../../src/request/params.ts';
import { Job } from '../../src/runtime/job.ts';
import { tempFolder } from '../support/ballast.ts';
import { disk, systemError } from './faulty-disk.ts';
import { isPending, testHost } from './writer-fixture.ts';

vi.mock('node:fs', async (real) => (await import('./faulty-disk.ts')).wrapFs(await real()));
vi.mock('node:fs/promises', async (real) => (await import('./faulty-disk.ts')).wrapPromises(await real()));
afterEach(disk.heal);

function openCatalog(data = tempFolder()) {
  const root = join(data, 'indices');
  mkdirSync(root, { recursive: true });
  const publisher = { publish: (_, snapshot) => snapshot.release(), publishFailure: vi.fn(), withdraw: async () => {} };
  const state = new StateStore(data, () => undefined);
  const catalog = new Catalog({ 'path.data': data, 'node.memory': '128mb' }, state, publisher, {
    ...testHost(),
    coldLink: { counters: new ColdCounters() },
  });
  state.open(false);
  catalog.openAll();
  /** Resolves, as a request is answered, with the write's result or error. */
  const put = async (index, source = '{}') => {
    const operation = { kind: 'index', index, id: rangeOf('a'), source: rangeOf(source) };
    return (await finish(applyWrites([operation], 'false', catalog, new Job())))[0].end;
  };
  const call = (action, params, body = {}) =>
    finish(WRITE_ACTIONS[action]({ params: new Params(params, ''), body: JSON.stringify(body), catalog }));
  return { data, root, catalog, publisher, put, call };
}

async function finish(task) {
  for (let step = task.next(); ;) {
    if (step.done) return step.value;
    step = await Promise.resolve(step.value).then(
      () => task.next(),
      (error) => task.throw(error),
    );
  }
}

test('a write is answered only after fdatasync, and as a failure if that fails', async () => {
  const { put } = openCatalog();
  await put('books');
  const release = disk.hold('fdatasync');
  const answer = put('books');
  expect(await isPending(answer)).toBe(true);
  release();
  expect(await answer).toMatchObject({ result: 'updated' });
  disk.fail('fdatasync', /\.log$/, 'EIO');
  expect(await put('books')).toMatchObject({ type: 'i_o_exception', status: 503 });
});

test.each([
  ['write', /^name/],
  ['write', /^manifest/],
  ['rename', /\.tmp$/],
  ['open', /^indices$/],
])('a creation that fails at %s of %s leaves no twin to hide the next one', async (call, name) => {
  const { data, root, catalog, put } = openCatalog();
  disk.fail(call, name, 'EIO');
  expect((await put('books')).message).toContain('EIO');
  disk.heal();
  expect(readdirSync(root)).toEqual([]);
  expect(await put('books')).toMatchObject({ result: 'created' });
  await catalog.close();
  expect(await openCatalog(data).put('books')).toMatchObject({ version: 2 });
});

test('a deletion that fails leaves a failed index, which can be deleted again', async () => {
  const { root, catalog, publisher, put } = openCatalog();
  await put('books');
  catalog.names.index('books').writer.refresh();
  disk.fail('rename', /^manifest$/, 'EIO');
  await expect(catalog.delete([catalog.names.index('books')])).rejects.toThrow('EIO');
  expect(publisher.publishFailure).toHaveBeenCalledOnce();
  disk.heal();
  await catalog.delete([catalog.names.index('books')]);
  await expect.poll(() => readdirSync(root)).toEqual([]);
});

test('an index whose folder is gone does not stop writes to others, and can be deleted', async () => {
  const { catalog, put } = openCatalog();
  await put('lost', JSON.stringify({ text: ' '.repeat(14_000_000) }));
  rmSync(catalog.names.index('lost').folder, { recursive: true });
  expect((await put('lost')).message).toContain('ENOENT');
  expect(await put('books')).toMatchObject({ result: 'created' });
  await catalog.delete([catalog.names.index('lost')]);
  expect(catalog.names.allIndices().map(({ name }) => name)).toEqual(['books']);
});

test("a disk's lost+found is not an index", () => {
  const { data, root } = openCatalog();
  mkdirSync(join(root, 'lost+found'));
  expect(openCatalog(data).catalog.names.allIndices()).toEqual([]);
});

/** Each index with its aliases, its data stream and its number of documents. */
function summaryOf({ names }) {
  return names
    .allIndices()
    .map((entry) => {
      const aliases = names.aliasesOf(entry).map(({ name }) => name);
      return `${entry.name} [${aliases}] ${names.dataStreamOf(entry)?.name} ${entry.writer.published.nextSeqNo}`;
    })
    .join('; ');
}

const SWAP = [{ add: { index: 'other', alias: 'logs-1' } }, { remove_index: { index: 'logs-1' } }];

test.each([
  ['a creation with an alias', 'indices.create', { index: 'new' }, { aliases: { fresh: {} } }],
  ['a rollover', 'indices.rollover', { index: 'logs' }],
  ['the replacement of an index by an alias', 'aliases.update', {}, { actions: SWAP }],
  ['a clone', 'indices.clone', { index: 'logs-1', target: 'copy' }, { aliases: { fresh: {} } }],
  ['a new data stream', 'dataStreams.create', { name: 'stream' }],
])('%s happens whole or not at all, wherever the process dies or the disk fails', async (_, ...change) => {
  const { data, catalog, put, call } = openCatalog();
  await call('indexTemplates.put', { name: 'streams' }, { index_patterns: 'stream', data_stream: {} });
  await call('indices.create', { index: 'other' });
  await call('indices.create', { index: 'logs-1' }, { aliases: { logs: {} } });
  await put('logs');
  await call('indices.addBlock', { index: 'logs-1', block: 'write' });
  await call('indices.refresh', {});
  const before = summaryOf(catalog);
  const copyOf = (folder) => {
    const copy = tempFolder();
    try {
      cpSync(folder, copy, { recursive: true });
      return copy;
    } catch (error) {
      // The files of a deleted index go in the background.
      if (error.code === 'ENOENT' && existsSync(folder)) return copyOf(folder);
      throw error;
    }
  };

  // Only a rename changes what a restart finds, so a copy taken before each is what some kill would leave.
  const remains = [];
  disk.before = (made) => void (made === 'rename' && remains.push(copyOf(data)));
  await call(...change);
  disk.heal();
  const after = summaryOf(catalog);
  const found = [...remains, copyOf(data)].map((folder) => {
    const reopened = openCatalog(folder);
    expect(readdirSync(reopened.root)).toHaveLength(reopened.catalog.names.allIndices().length);
    return summaryOf(reopened.catalog);
  });
  expect([...new Set(found)]).toEqual([before, after]);

  const failing = openCatalog(remains[0]);
  let stateWrites = change[0] === 'aliases.update' ? 1 : 2;
  disk.before = (made, path) => {
    if (made === 'rename' && path.endsWith('state.new') && --stateWrites === 0) throw systemError('ENOSPC');
  };
  await expect(failing.call(...change)).rejects.toMatchObject({ status: 429 });
  expect(summaryOf(failing.catalog)).toBe(before);
  await failing.call(...change);
  expect(summaryOf(failing.catalog)).toBe(after);
});
