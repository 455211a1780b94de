import { ApiError, illegalArgument } from '../common/errors.ts';
import { PART_BYTES, type NextPart, type ObjectStore, type StoredObject } from './object-store.ts';
import { S3Archive } from './s3-archive.ts';
import { writeInParts } from './s3-parts.ts';
import { S3Requests, textsIn, type Bucket } from './s3-requests.ts';

/** The objects under a prefix in a bucket of any service that speaks S3. */
export class S3Objects implements ObjectStore {
  readonly location: string;
  readonly archive: S3Archive;
  private readonly requests: S3Requests;
  private readonly prefix: string;

  constructor(bucket: Bucket, prefix: string, env = process.env) {
    const parts = prefix.split('/').filter(Boolean);
    if (parts.some((part) => /^\.\.?$/.test(part)))
      throw illegalArgument(`the prefix [${prefix}] cannot have a part [.] or [..]`);
    this.requests = new S3Requests(bucket, env);
    this.prefix = parts.map((part) => `${part}/`).join('');
    this.location = this.requests.root.href + this.prefix;
    this.archive = new S3Archive(this.requests, this.prefix);
  }

  async read(key: string, range?: { offset: number; length: number }): Promise<Buffer | undefined> {
    const headers = range && { Range: `bytes=${range.offset}-${range.offset + range.length - 1}` };
    const { body, code } = await this.requests.send({
      method: 'GET',
      key: this.prefix + key,
      headers,
      expected: ['NoSuchKey', 'InvalidRange'],
    });
    if (code === undefined) return body;
    return code === 'InvalidRange' ? Buffer.alloc(0) : undefined;
  }

  async write(name: string, size: number, nextPart: NextPart, inPartsAbove = PART_BYTES): Promise<void> {
    const [{ requests }, key] = [this, this.prefix + name];
    if (size <= Math.min(PART_BYTES, inPartsAbove))
      return void (await requests.send({ method: 'PUT', key, body: await nextPart(size) }));
    await writeInParts(requests, { key, size, partBytes: PART_BYTES }, async (_offset, length) => ({
      body: await nextPart(length),
    }));
  }

  async list(folder: string): Promise<StoredObject[]> {
    const objects: StoredObject[] = [];
    const query: Record<string, string> = { 'list-type': '2', prefix: `${this.prefix}${folder}/`, delimiter: '/' };
    for (;;) {
      const { body } = await this.requests.send({ method: 'GET', key: '', query });
      const sizes = textsIn(body, 'Size');
      objects.push(
        ...textsIn(body, 'Key').map((key, i) => ({ key: key.slice(this.prefix.length), size: Number(sizes[i]) })),
      );
      // A cleanup trusts this list, so what is none must not pass for an empty one.
      const [isTruncated] = textsIn(body, 'IsTruncated');
      if (isTruncated === 'false') return objects;
      [query['continuation-token']] = textsIn(body, 'NextContinuationToken');
      if (!query['continuation-token'])
        throw new ApiError('i_o_exception', `[${this.location}] did not answer with a whole list of objects`);
    }
  }

  async delete(key: string): Promise<void> {
    await this.requests.send({ method: 'DELETE', key: this.prefix + key, expected: ['NoSuchKey'] });
  }

  async tidy(folder: string): Promise<void> {
    const prefix = `${this.prefix}${folder}/`;
    // Some services answer with an error where there is none, and some credentials may not ask.
    const expected = ['NoSuchUpload', 'NotImplemented', 'AccessDenied'];
    const { body } = await this.requests.send({ method: 'GET', key: '', query: { uploads: '', prefix }, expected });
    const uploadIds = textsIn(body, 'UploadId');
    for (const [i, key] of textsIn(body, 'Key').entries())
      if (key.startsWith(prefix))
        await this.requests.send({ method: 'DELETE', key, query: { uploadId: uploadIds[i] }, expected });
  }
}
