import { readdirSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { disk, systemError } from '../../../test/durability/faulty-disk.ts';
import { byId, TestIndex } from '../../../test/durability/writer-fixture.ts';
import { Random } from '../../../test/support/random.ts';
import { filesOf } from '../../segment/format.ts';

vi.mock('node:fs', async (real) => (await import('../../../test/durability/faulty-disk.ts')).wrapFs(await real()));
vi.mock('node:fs/promises', async (real) =>
  (await import('../../../test/durability/faulty-disk.ts')).wrapPromises(await real()),
);
afterEach(disk.heal);

const IDS = Array.from({ length: 40 }, (_, i) => `id-é${i}`);
const FIELDS = ['a', 'b.c', '__proto__', 'constructor', 'ü "', '7', 'd', 'e', 'f', 'g'];
const SETTINGS = { 'index.gc_deletes': '1h' };

/** Drives a writer and a Map side by side. */
class Run {
  documents = new Map();
  /** The versions of deleted documents. A restart may forget them, so those ids are written unconditionally next. */
  deleted = new Map();
  forgettable = new Set();
  refreshed = [];
  nextSeqNo = 0;
  background = [];

  constructor(
    readonly random,
    public index,
  ) {}

  /** Some writes, logged together: either all take effect or none. */
  async writes() {
    const { random, index } = this;
    const before = [new Map(this.documents), new Map(this.deleted), new Set(this.forgettable), this.nextSeqNo];
    for (let count = random.int(1, 8); count > 0; count--) this.write(random.pick(IDS));
    try {
      index.writer.endWrites();
    } catch (error) {
      expect(error.status).toBe(429);
      [this.documents, this.deleted, this.forgettable, this.nextSeqNo] = before;
    }
    await index.writer.sync();
  }

  write(id) {
    const { random, index } = this;
    if (random.chance(0.05)) return expect(() => index.write(id, '{"text":"a b","text":{"x":1}}')).toThrow();
    const source = random.maybe(
      0.7,
      () => `{ "text":"w${random.int(0, 9)} x", ${JSON.stringify(random.pick(FIELDS))}: ${random.int(0, 999)} }`,
    );
    const live = this.documents.get(id);
    const current = live?.version ?? this.deleted.get(id);
    if (this.forgettable.delete(id)) {
      const { version } = index.write(id, source);
      expect([1, plusOne(current)]).toContain(version);
      return this.record(id, source, version);
    }
    const external = random.chance(0.05) ? 2n ** 60n + BigInt(random.int(0, 9)) : random.int(0, 30);
    const [condition, holds] = random.pick([
      [undefined, true],
      [undefined, true],
      [{ kind: 'absent' }, !live],
      [{ kind: 'external', version: external, orEqual: false }, current === undefined || external > current],
      [{ kind: 'external', version: external, orEqual: true }, current === undefined || external >= current],
      [{ kind: 'unchanged', seqNo: live?.seqNo ?? 0, primaryTerm: 1 }, Boolean(live)],
    ]);
    if (!holds) return expect(() => index.write(id, source, condition)).toThrow('version conflict');
    const version = condition?.version ?? plusOne(current ?? 0);
    expect(index.write(id, source, condition)).toMatchObject({
      version,
      seqNo: this.nextSeqNo,
      existed: Boolean(live),
    });
    this.record(id, source, version);
  }

  record(id, source, version) {
    const seqNo = this.nextSeqNo++;
    if (source) return this.documents.set(id, { version, seqNo, source });
    this.documents.delete(id);
    this.deleted.set(id, version);
  }

  refresh() {
    this.index.writer.refresh();
    this.refreshed = [...this.documents].sort(byId);
  }

  /** Commits and forced merges go on beside the steps that follow. */
  start(work) {
    this.background.push(
      work.then(
        () => 200,
        (error) => error.status,
      ),
    );
  }

  async settle() {
    const { host } = this.index;
    host.finishesMerges = true;
    for (const finish of [...host.merges]) finish();
    for (const status of await Promise.all(this.background.splice(0))) expect([200, 429]).toContain(status);
    host.finishesMerges = false;
  }

  async reopen() {
    await this.settle();
    const { random, index } = this;
    if (random.chance(0.3)) {
      disk.fail('fdatasync', /\.log$/, 'EIO');
      index.put('never acknowledged');
      await expect(index.writer.sync()).rejects.toMatchObject({ status: 503 });
    }
    disk.heal();
    this.index = await index.afterPowerCut();
    expect(disk.openIn(index.folder)).toEqual([]);
    this.forgettable = new Set([...this.deleted.keys()].filter((id) => !this.documents.has(id)));
    this.refreshed = [...this.documents].sort(byId);
  }

  async step() {
    const { random } = this;
    const { writer, host } = this.index;
    const fillDisk = () => {
      disk.before = (call) => {
        if (call === 'write' && random.chance(0.5)) throw systemError('ENOSPC');
      };
    };
    const steps = [
      [40, () => this.writes()],
      [20, () => this.refresh()],
      [8, () => writer.flushBuffer()],
      [5, () => this.start(writer.commit())],
      [
        3,
        () =>
          this.start(
            writer.forceMerge(random.pick([{ maxSegments: 1 }, { maxSegments: 3 }, { onlyExpungeDeletes: true }, {}])),
          ),
      ],
      [8, () => host.merges.length > 0 && random.pick(host.merges)()],
      [2, fillDisk],
      [8, disk.heal],
      [2, () => this.reopen()],
    ];
    try {
      await random.pick(steps.flatMap(([weight, step]) => Array(weight).fill(step)))();
    } catch (error) {
      if (error.status !== 429) throw error;
    }
    await new Promise(setImmediate);
    expect(IDS.map((id) => this.index.get(id))).toEqual(IDS.map((id) => this.documents.get(id)));
    expect(this.index.searchable()).toEqual(this.refreshed);
  }
}

function plusOne(version) {
  return typeof version === 'bigint' ? version + 1n : version + 1;
}

test.each([1, 2, 3, 4, 5, 6])(
  'a writer agrees with a Map through full disks and power cuts (seed %i)',
  async (seed) => {
    const run = new Run(new Random('writer', seed), await TestIndex.create(SETTINGS));
    for (let step = 0; step < 400; step++) await run.step();

    disk.heal();
    run.start(run.index.writer.forceMerge({ maxSegments: 1 }));
    await run.settle();
    run.refresh();
    await run.index.writer.commit();
    const { folder, snapshot } = run.index;
    const needed = snapshot.manifest.segments.flatMap(filesOf).map(({ name }) => name);
    expect(readdirSync(folder).sort()).toEqual([...needed, 'manifest'].sort());
    await run.index.close();
    expect(disk.openIn(folder)).toEqual([]);
  },
);
