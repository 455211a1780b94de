import { closeSync, existsSync, mkdirSync, openSync, readSync, rmSync } from 'node:fs';
import { appendFile, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { checkedPages, type Footer } from '../../store/footer.ts';
import type { ColdRead, DateCacheStats, DateRules } from '../cold/protocol.ts';
import type { Download } from './downloads.ts';

export interface Pages {
  readonly first: number;
  readonly end: number;
}

/** One field's column in one segment. */
export interface ColumnPages extends Pages, Pick<ColdRead, 'place' | 'folder' | 'file'> {
  readonly footer: Footer;
  readonly field: string;
}

/** Within an index's folder of footers, so that it goes when that does. */
const DATES_FOLDER = 'dates';
const BYTES_AT_ONCE = 2 * 1024 ** 2;

const noStats = (): DateCacheStats => ({
  get: { count: 0, millis: 0, failures: 0 },
  load: { count: 0, millis: 0, failures: 0 },
  reload: { count: 0, millis: 0, failures: 0 },
  init: { count: 0, millis: 0, failures: 0 },
  overflows: 0,
});

/** Keeps whole date columns on the local disk, which nearly every search of logs reads. Each comes after its first use. */
export class DateCache {
  stats = noStats();
  private rules: DateRules = { capacity: 0, fields: new Map() };
  /** The folders of the indices that have some, least recently used first. */
  private readonly filled = new Set<string>();
  private readonly loading = new Set<string>();
  /** Columns come one at a time, so that searches keep the connections. */
  private lastLoad = Promise.resolve();

  constructor(private readonly download: Download) {}

  resetStats(): void {
    this.stats = noStats();
  }

  /** Takes up what an earlier run has left, and removes what the rules no longer allow. */
  follow(rules: DateRules): void {
    const { filled } = this;
    for (const [folder, fields] of rules.fields) {
      const started = performance.now();
      if (!this.rules.fields.has(folder) && existsSync(join(folder, DATES_FOLDER))) {
        filled.add(folder);
        this.count('init', started, true);
      }
      if (fields.length === 0 && filled.has(folder)) this.remove(folder);
    }
    this.rules = rules;
    for (const folder of filled) if (!rules.fields.has(folder) || filled.size > rules.capacity) this.remove(folder);
  }

  /** Undefined if the pages must come from elsewhere this time. */
  read(column: ColumnPages, wanted: Pages): Buffer | undefined {
    const { folder, file, field, footer } = column;
    if (!this.rules.fields.get(folder)?.includes(field)) return undefined;
    const started = performance.now();
    const path = join(folder, DATES_FOLDER, `${file.name}.${column.first}`);
    const exists = existsSync(path);
    let bytes: Buffer | undefined;
    try {
      const [origin, start, end] = [column.first, wanted.first, wanted.end].map((page) => footer.offsets[page]);
      bytes = exists ? readRange(path, start - origin, end - start) : undefined;
      if (bytes) checkedPages(file.name, footer, wanted.first, wanted.end, bytes);
    } catch {
      bytes = undefined;
    }
    this.count('get', started, bytes !== undefined);
    if (this.filled.delete(folder)) this.filled.add(folder);
    if (!bytes) this.planLoad(column, path, exists ? 'reload' : 'load');
    return bytes;
  }

  private planLoad(column: ColumnPages, path: string, kind: 'load' | 'reload'): void {
    const { filled, loading } = this;
    if (loading.has(path)) return;
    if (!filled.has(column.folder) && filled.size >= this.rules.capacity) {
      this.stats.overflows++;
      this.remove([...filled][0]);
    }
    filled.add(column.folder);
    loading.add(path);
    this.lastLoad = this.lastLoad.then(async () => {
      const started = performance.now();
      await this.load(column, path).then(
        () => this.count(kind, started, true),
        () => this.count(kind, started, false),
      );
      loading.delete(path);
    });
  }

  /** It is not synced: a page that a crash has spoilt fails its check, and the column comes again. */
  private async load({ place, folder, file, footer, first, end }: ColumnPages, path: string): Promise<void> {
    if (!this.filled.has(folder)) throw new Error('it is no longer wanted');
    const draft = `${path}.new`;
    // Not recursive, for the index may just have been deleted.
    if (!existsSync(dirname(path))) mkdirSync(dirname(path));
    try {
      await rm(draft, { force: true });
      for (let offset = footer.offsets[first]; offset < footer.offsets[end]; offset += BYTES_AT_ONCE) {
        const length = Math.min(BYTES_AT_ONCE, footer.offsets[end] - offset);
        await appendFile(draft, await this.download({ place, file, offset, length }));
      }
      await rename(draft, path);
    } finally {
      await rm(draft, { force: true });
    }
  }

  private remove(folder: string): void {
    this.filled.delete(folder);
    rmSync(join(folder, DATES_FOLDER), { recursive: true, force: true, maxRetries: 3 });
  }

  private count(kind: 'get' | 'load' | 'reload' | 'init', started: number, hasSucceeded: boolean): void {
    const tally = this.stats[kind];
    tally.count++;
    tally.millis += performance.now() - started;
    if (!hasSucceeded) tally.failures++;
  }
}

function readRange(path: string, offset: number, length: number): Buffer {
  const [descriptor, bytes] = [openSync(path, 'r'), Buffer.allocUnsafe(length)];
  try {
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, offset));
  } finally {
    closeSync(descriptor);
  }
}
