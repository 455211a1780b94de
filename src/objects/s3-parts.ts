import { ApiError } from '../common/errors.ts';
import { textsIn, type S3Request, type S3Requests } from './s3-requests.ts';

const MOST_PARTS = 10_000;

export interface Upload {
  readonly key: string;
  readonly size: number;
  readonly partBytes: number;
  readonly headers?: Record<string, string>;
}

/** A part's bytes, or the headers that say where to copy them from. */
type Part = Pick<S3Request, 'body' | 'headers'>;

export async function writeInParts(
  requests: S3Requests,
  { key, size, headers, ...upload }: Upload,
  partAt: (offset: number, length: number) => Part | Promise<Part>,
): Promise<void> {
  const started = await requests.send({ method: 'POST', key, query: { uploads: '' }, headers });
  const [uploadId] = textsIn(started.body, 'UploadId');
  try {
    const partBytes = Math.max(upload.partBytes, Math.ceil(size / MOST_PARTS));
    let parts = '';
    for (let number = 1, done = 0; done < size; number++, done += partBytes) {
      const part = await partAt(done, Math.min(partBytes, size - done));
      const answer = await requests.send({
        method: 'PUT',
        key,
        query: { partNumber: String(number), uploadId },
        ...part,
      });
      const etag = textsIn(answer.body, 'ETag').at(0) ?? String(answer.headers.etag);
      parts += `<Part><PartNumber>${number}</PartNumber><ETag>${etag}</ETag></Part>`;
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
    if (code !== undefined && Number((await requests.send({ method: 'HEAD', key })).headers['content-length']) !== size)
      throw new ApiError('i_o_exception', `the upload of [${key}] was ended by the service`);
  } catch (error) {
    await requests.send({ method: 'DELETE', key, query: { uploadId } }).catch(() => undefined);
    throw error;
  }
}
