import type { Archive, ArchiveState, StoredObject } from './object-store.ts';
import { writeInParts } from './s3-parts.ts';
import type { S3Requests } from './s3-requests.ts';

/** S3 copies up to 5 GB in one request, but would be silent for long. */
const COPY_BYTES = 256 * 1024 ** 2;

/** An object changes its storage class by being copied onto itself, within the service. */
export class S3Archive implements Archive {
  constructor(
    private readonly requests: S3Requests,
    private readonly prefix: string,
    private readonly copyBytes = COPY_BYTES,
  ) {}

  async stateOf(name: string): Promise<ArchiveState> {
    const { headers } = await this.requests.send({ method: 'HEAD', key: this.prefix + name });
    const restore = String(headers['x-amz-restore']);
    const expiry = /expiry-date="([^"]+)"/.exec(restore)?.[1];
    return {
      storageClass: String(headers['x-amz-storage-class'] ?? 'STANDARD'),
      isRestoring: restore.includes('ongoing-request="true"'),
      restoredUntil: expiry === undefined ? undefined : Date.parse(expiry),
    };
  }

  async move({ key: name, size }: StoredObject, storageClass: string): Promise<void> {
    const [{ requests, copyBytes: partBytes }, key] = [this, this.prefix + name];
    const headers = { 'X-Amz-Storage-Class': storageClass };
    const source = { 'X-Amz-Copy-Source': requests.addressOf(key) };
    try {
      if (size <= partBytes) await requests.send({ method: 'PUT', key, headers: { ...headers, ...source } });
      else
        await writeInParts(requests, { key, size, partBytes, headers }, (offset, length) => ({
          headers: { ...source, 'X-Amz-Copy-Source-Range': `bytes=${offset}-${offset + length - 1}` },
        }));
    } catch (error) {
      // If the first answer was lost, the second try found an object that can no longer be read.
      if ((await this.stateOf(name)).storageClass !== storageClass) throw error;
    }
  }

  async restore(name: string, days: number, tier: 'Expedited' | 'Standard'): Promise<void> {
    const options = `<Days>${days}</Days><GlacierJobParameters><Tier>${tier}</Tier></GlacierJobParameters>`;
    await this.requests.send({
      method: 'POST',
      key: this.prefix + name,
      query: { restore: '' },
      body: Buffer.from(`<RestoreRequest xmlns="http://s3.amazonaws.com/doc/2006-03-01/">${options}</RestoreRequest>`),
      expected: ['RestoreAlreadyInProgress'],
    });
  }
}
