import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { rangeOf } from '../../src/common/bytes.ts';
import { applyWrites } from '../../src/engine/write-thread/apply-writes.ts';
import { Catalog } from '../../src/engine/write-thread/catalog.ts';
import { Job } from '../../src/runtime/job.ts';
import { tempFolder } from '../support/ballast.ts';
import { disk } from './faulty-disk.ts';
import { isPending, testHost } from './writer-fixture.ts';

vi.mock('node:fs', async (real) => (await import('./faulty-disk.ts')).wrapFs(await real()));
vi.mock('node:fs/promises', async (real) => (await import('./faulty-disk.ts')).wrapPromises(await real()));
afterEach(disk.heal);

function openCatalog(data = tempFolder()) {
  const root = join(data, 'indices');
  mkdirSync(root, { recursive: true });
  const publisher = { publish: (_, snapshot) => snapshot.release(), publishFailure: vi.fn(), withdraw: async () => {} };
  const catalog = new Catalog({ 'path.data': data, 'node.memory': '128mb' }, publisher, testHost());
  catalog.openAll();
  /** Resolves, as a request is answered, with the write's result or error. */
  const put = async (index, source = '{}') => {
    const task = applyWrites(
      [{ kind: 'index', index, id: rangeOf('a'), source: rangeOf(source) }],
      'false',
      catalog,
      new Job(),
    );
    for (let step; ; await step.value) if ((step = task.next()).done) return step.value[0].end;
  };
  return { data, root, catalog, publisher, put };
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
  catalog.writerOf('books').refresh();
  disk.fail('rename', /^manifest$/, 'EIO');
  await expect(catalog.delete(catalog.indices.get('books'))).rejects.toThrow('EIO');
  expect(publisher.publishFailure).toHaveBeenCalledOnce();
  disk.heal();
  await catalog.delete(catalog.indices.get('books'));
  await expect.poll(() => readdirSync(root)).toEqual([]);
});

test('an index whose folder is gone does not stop writes to others, and can be deleted', async () => {
  const { catalog, put } = openCatalog();
  await put('lost', JSON.stringify({ text: ' '.repeat(14_000_000) }));
  rmSync(catalog.indices.get('lost').folder, { recursive: true });
  expect((await put('lost')).message).toContain('ENOENT');
  expect(await put('books')).toMatchObject({ result: 'created' });
  await catalog.delete(catalog.indices.get('lost'));
  expect([...catalog.indices.keys()]).toEqual(['books']);
});

test("a disk's lost+found is not an index", () => {
  const { data, root } = openCatalog();
  mkdirSync(join(root, 'lost+found'));
  expect(openCatalog(data).catalog.indices.size).toBe(0);
});
