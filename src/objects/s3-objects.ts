import { ApiError, illegalArgument } from '../common/errors.ts';
import { PART_BYTES, type NextPart, type ObjectStore, type StoredObject } from './object-store.ts';
import { S3Requests, textsIn, type Bucket } from './s3-requests.ts';

const MOST_PARTS = 10_000;

/** The objects under a prefix in a bucket of any service that speaks S3. */
export class S3Objects implements ObjectStore {
  readonly location: string;
  private readonly requests: S3Requests;
  private readonly prefix: string;

  constructor(bucket: Bucket, prefix: string, env = process.env) {
    const parts = prefix.split('/').filter(Boolean);
    if (parts.some((part) => /^\.\.?$/.test(part)))
      throw illegalArgument(`the prefix [${prefix}] cannot have a part [.] or [..]`);
    this.requests = new S3Requests(bucket, env);
    this.prefix = parts.map((part) => `${part}/`).join('');
    this.location = this.requests.root.href + this.prefix;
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

  async write(name: string, size: number, nextPart: NextPart): Promise<void> {
    const [{ requests }, key] = [this, this.prefix + name];
    if (size <= PART_BYTES) return void (await requests.send({ method: 'PUT', key, body: await nextPart(size) }));
    const [uploadId] = textsIn((await requests.send({ method: 'POST', key, query: { uploads: '' } })).body, 'UploadId');
    try {
      const partBytes = Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS));
      let parts = '';
      for (let number = 1, done = 0; done < size; number++, done += partBytes) {
        const body = await nextPart(Math.min(partBytes, size - done));
        const { headers } = await requests.send({
          method: 'PUT',
          key,
          query: { partNumber: String(number), uploadId },
          body,
        });
        parts += `<Part><PartNumber>${number}</PartNumber><ETag>${String(headers.etag)}</ETag></Part>`;
      }
      const body = Buffer.from(`<CompleteMultipartUpload>${parts}</CompleteMultipartUpload>`);
      const { code } = await requests.send({
        method: 'POST',
        key,
        query: { uploadId },
        body,
        expected: ['NoSuchUpload'],
      });
      // If the first answer was lost, the upload is over and the object there.
      if (
        code !== undefined &&
        Number((await requests.send({ method: 'HEAD', key })).headers['content-length']) !== size
      )
        throw new ApiError('i_o_exception', `the upload of [${key}] was ended by the service`);
    } catch (error) {
      await requests.send({ method: 'DELETE', key, query: { uploadId } }).catch(() => undefined);
      throw error;
    }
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
}
