import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Rotating from 'rotating-file-stream';
import { messageOf } from '../../common/errors.ts';
import type { Logger } from '../../common/log.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';

/** Past this, lines are dropped: a slow disk must not fill the memory. */
const MOST_WAITING_BYTES = 16 * 1024 ** 2;

/** The access log on disk. */
export class AccessFile {
  droppedLines = 0;
  private stream: Rotating.RotatingFileStream | undefined;
  private rotation = '';

  constructor(private readonly log: Logger) {}

  get isOn(): boolean {
    return this.stream !== undefined;
  }

  configure(settings: Settings): void {
    const bytes = readSetting(settings, 'flowcontrol.log.file.size');
    const count = readSetting(settings, 'flowcontrol.log.file.count');
    const rotation = readSetting(settings, 'flowcontrol.log.file.enabled') ? `${bytes} ${count}` : '';
    if (rotation === this.rotation) return;
    void this.close();
    if ((this.rotation = rotation) === '') return;
    const path = readSetting(settings, 'path.logs') ?? join(readSetting(settings, 'path.data'), 'logs');
    const name = `${readSetting(settings, 'cluster.name').replace(/[^\w-]/g, '_')}_access_log.log`;
    const { createStream } = createRequire(import.meta.url)('rotating-file-stream') as typeof Rotating;
    this.stream = createStream(name, { path, size: `${bytes}B`, rotate: count, mode: 0o600 });
    this.stream.on('error', (error) =>
      this.log.error({ reason: messageOf(error) }, 'the access log cannot be written'),
    );
  }

  add(record: object): void {
    const { stream } = this;
    if (stream?.writable && stream.writableLength < MOST_WAITING_BYTES) stream.write(`${JSON.stringify(record)}\n`);
    else this.droppedLines++;
  }

  async close(): Promise<void> {
    const { stream } = this;
    this.stream = undefined;
    if (stream?.writable) await once(stream.end(), 'finish').catch(() => undefined);
  }
}
