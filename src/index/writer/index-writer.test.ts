import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { disk } from '../../../test/durability/faulty-disk.ts';
import { CLOSED, isPending, TestIndex } from '../../../test/durability/writer-fixture.ts';
import { parseMapping } from '../mapping/parse-mapping.ts';
import { Schema } from '../mapping/schema.ts';

vi.mock('node:fs', async (real) => (await import('../../../test/durability/faulty-disk.ts')).wrapFs(await real()));
vi.mock('node:fs/promises', async (real) =>
  (await import('../../../test/durability/faulty-disk.ts')).wrapPromises(await real()),
);
afterEach(disk.heal);

test.each(['fdatasync', 'fsync'])('a sync waits for %s, of the log and of its name', async (call) => {
  const index = await TestIndex.create();
  const release = disk.hold(call);
  index.put('a');
  const synced = index.writer.sync();
  expect(await isPending(synced)).toBe(true);
  release();
  await synced;
  expect((await index.afterPowerCut()).get('a')).toBeDefined();
});

test('writes that come during a sync share the next one', async () => {
  const index = await TestIndex.create();
  let syncs = 0;
  disk.before = (call) => call === 'fdatasync' && syncs++;
  await Promise.all(['a', 'b', 'c', 'd'].map((id) => (index.put(id), index.writer.sync())));
  expect(syncs).toBe(2);
  expect((await index.afterPowerCut()).searchable()).toHaveLength(4);
});

test('a sync that is asked for after closing has begun still waits for the disk', async () => {
  const index = await TestIndex.create();
  const release = disk.hold('fdatasync');
  index.put('a');
  const closed = index.writer.close(CLOSED);
  expect(await isPending(index.writer.sync())).toBe(true);
  release();
  await closed;
});

test('a sync does not succeed if another one was told that pages were lost', async () => {
  const index = await TestIndex.create();
  const release = disk.hold('fdatasync');
  index.put('a');
  const synced = index.writer.sync();
  disk.fail('fdatasyncSync', /\.log$/, 'EIO');
  await expect(index.writer.commit()).rejects.toMatchObject({ status: 503 });
  release();
  await expect(synced).rejects.toMatchObject({ status: 503 });
});

test('a failed sync of a segment fails the index, and keeps the log', async () => {
  const index = await TestIndex.create();
  index.put('a');
  await index.writer.sync();
  disk.fail('fsync', /\.seg$/, 'EIO');
  await expect(index.writer.commit()).rejects.toThrow('index [test] has failed');
  disk.heal();
  await expect(index.writer.commit()).rejects.toThrow('index [test] has failed');
  expect((await index.afterPowerCut()).get('a')).toBeDefined();
});

test('running out of descriptors does not fail the index', async () => {
  const index = await TestIndex.create();
  index.put('a');
  index.writer.refresh();
  disk.fail('open', /./, 'EMFILE');
  await index.writer.sync();
  await expect(index.writer.commit()).rejects.toThrow('EMFILE');
  expect(() => index.put('b')).toThrow('EMFILE');
  disk.heal();
  await index.writer.commit();
  expect((await index.afterPowerCut()).searchable().map(([id]) => id)).toEqual(['a']);
});

test('a file that cannot be removed harms nothing, and goes at the next opening', async () => {
  const index = await TestIndex.create();
  index.put('a');
  index.writer.refresh();
  disk.fail('rm', /./, 'EBUSY');
  index.put('a', '{"n":2}');
  index.writer.refresh();
  await index.writer.commit();
  disk.heal();
  const reopened = await index.afterPowerCut();
  expect(reopened.get('a')).toMatchObject({ version: 2 });
  expect(readdirSync(reopened.folder)).toHaveLength(2);
});

test('an index with a damaged log keeps the segments that hold its documents, and no descriptor', async () => {
  const index = await TestIndex.create();
  for (const id of ['a', 'b']) await (index.put(id), index.writer.sync());
  index.writer.refresh();
  await index.close();
  const log = join(index.folder, '1.log');
  writeFileSync(log, readFileSync(log).fill(0, 30, 34));
  const files = readdirSync(index.folder);
  expect(() => new TestIndex(index.folder)).toThrow('file [1.log] is damaged');
  expect(readdirSync(index.folder)).toEqual(files);
  expect(disk.openIn(index.folder)).toEqual([]);
});

test('an index with a damaged segment keeps no descriptor', async () => {
  const index = await TestIndex.create();
  index.put('a');
  await index.writer.commit();
  await index.close();
  const segment = readdirSync(index.folder).find((name) => name.endsWith('.seg'));
  writeFileSync(join(index.folder, segment), 'short');
  expect(() => new TestIndex(index.folder)).toThrow(segment);
  expect(disk.openIn(index.folder)).toEqual([]);
});

test('the segments that commits make are merged, even if there is never a refresh', async () => {
  const index = await TestIndex.create();
  for (let i = 0; i < 10; i++) await (index.put(`${i}`), index.writer.commit());
  expect(index.host.merges).toHaveLength(1);
  await index.close();
});

test('waiting for a refresh ends when the interval changes, when too many wait, and on closing', async () => {
  const index = await TestIndex.create({ 'index.refresh_interval': '1h' });
  const { writer } = index;
  const putAndWait = () => (index.put('a'), writer.nextRefresh());
  const first = putAndWait();
  expect(await isPending(first)).toBe(true);
  writer.setSchema(new Schema(writer.schema.mapping, { 'index.refresh_interval': '-1' }));
  expect(await isPending(first)).toBe(false);

  const many = Promise.all(Array.from({ length: 1000 }, putAndWait));
  expect(await isPending(many)).toBe(true);
  expect(await isPending(Promise.all([many, putAndWait()]))).toBe(false);

  await Promise.all([expect(putAndWait()).rejects.toBe(CLOSED), index.close()]);
});

test('closing ends a forced merge, leaves no timer, and can be repeated', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  try {
    const index = await TestIndex.create({ 'index.refresh_interval': '1s' });
    for (const id of ['a', 'b']) await (index.put(id), index.writer.flushBuffer());
    const merged = index.writer.forceMerge({ maxSegments: 1 });
    expect(await isPending(merged)).toBe(true);
    await Promise.all([expect(merged).rejects.toBe(CLOSED), index.close()]);
    await index.close();
    expect(vi.getTimerCount()).toBe(0);
  } finally {
    vi.useRealTimers();
  }
});

test('a date range that starts now is replayed and shown after now has passed its end', async () => {
  const index = await TestIndex.create();
  const properties = { open: { type: 'date_range' } };
  const inner = { type: 'nested', include_in_root: true, properties };
  const mapping = { properties: { ...properties, outer: { type: 'nested', properties: { ...properties, inner } } } };
  index.writer.setSchema(new Schema(parseMapping(mapping), index.writer.schema.settings));
  const open = { gte: 'now', lte: '2200-01-01T00:00:00.000Z' };
  const source = JSON.stringify({ open, outer: { open, inner: { open } } });
  index.put('a', source);
  await index.writer.sync();

  const later = '2201-01-01T00:00:00.000Z';
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.parse(later));
  onTestFinished(() => clock.mockRestore());
  const reopened = await index.afterPowerCut();
  expect(reopened.get('a').source).toBe(source);
  expect(reopened.writer.schema.field('open').show(open)).toEqual([new Map(Object.entries({ ...open, gte: later }))]);
  expect(() => reopened.put('b', source)).toThrow('failed to parse field [open]');
});
