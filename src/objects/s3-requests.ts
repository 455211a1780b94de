import { setTimeout as sleep } from 'node:timers/promises';
import type { Credentials } from 'aws4';
import { ApiError, illegalArgument, messageOf } from '../common/errors.ts';

export interface Bucket {
  readonly name: string;
  /** Of a service other than Amazon's. */
  readonly endpoint: string | undefined;
  readonly region: string | undefined;
  /** Whether the bucket's name goes in the path, and not in the host's. By default it does where there is an endpoint. */
  readonly hasPathStyle: boolean | undefined;
  /** How long the service may be silent. */
  readonly timeoutMillis: number;
  readonly maxRetries: number;
}

export interface S3Request {
  readonly method: string;
  readonly key: string;
  readonly query?: Record<string, string>;
  readonly headers?: Record<string, string>;
  readonly body?: Buffer;
  /** The codes of the errors that are answers. */
  readonly expected?: readonly string[];
}

export interface S3Answer {
  readonly headers: Record<string, string | string[] | undefined>;
  readonly body: Buffer;
  /** Of an error that was expected. */
  readonly code: string | undefined;
}

const FIRST_PAUSE_MILLIS = 50;
const LONGEST_PAUSE_MILLIS = 5000;
const PASSING_CODES = ['RequestTimeout', 'InternalError', 'SlowDown', 'BadDigest', 'IncompleteBody'];
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The texts of the elements with a name, which has no attributes and no children in any of S3's answers. */
export function textsIn(xml: Buffer, name: string): string[] {
  const unescaped = (_: string, entity: string): string =>
    ENTITIES[entity] ?? String.fromCodePoint(Number(`0${entity.slice(1)}`));
  return Array.from(xml.toString().matchAll(new RegExp(`<${name}>([^<]*)</${name}>`, 'g')), ([, text]) =>
    text.replace(/&(amp|lt|gt|quot|apos|#x?\w+);/g, unescaped),
  );
}

/** Signs and sends requests, and repeats those that fail for a passing reason. All that it is given may be repeated. */
export class S3Requests {
  readonly root: URL;
  private readonly region: string;
  private readonly credentials: Credentials;

  /** Credentials come from the variables alone. No metadata service is asked. */
  constructor(
    private readonly bucket: Bucket,
    env: NodeJS.ProcessEnv,
  ) {
    const {
      AWS_ACCESS_KEY_ID: accessKeyId,
      AWS_SECRET_ACCESS_KEY: secretAccessKey,
      AWS_SESSION_TOKEN: sessionToken,
    } = env;
    if (!accessKeyId || !secretAccessKey)
      throw illegalArgument(
        'S3 needs the variables AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY where the server is started',
      );
    this.credentials = { accessKeyId, secretAccessKey, sessionToken };
    this.region = bucket.region ?? (env.AWS_REGION || env.AWS_DEFAULT_REGION || 'us-east-1');
    const given = bucket.endpoint ?? (env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || undefined);
    const endpoint = given?.replace(/^(?!\w+:\/\/)/, 'https://') ?? `https://s3.${this.region}.amazonaws.com`;
    if (!/^[\w-]+$/.test(this.region) || !/^https?:\/\/[^@]*$/.test(endpoint) || !URL.canParse(endpoint))
      throw illegalArgument(
        'the [endpoint] of S3 must be an http or https URL without credentials, and its [region] a plain name',
      );
    if (!/^[\w][\w.-]{1,254}$/.test(bucket.name))
      throw illegalArgument(`[${bucket.name}] cannot be the name of a bucket`);
    this.root = new URL(endpoint.replace(/\/*$/, '/'));
    if (bucket.hasPathStyle ?? (given !== undefined || bucket.name.includes('.')))
      this.root.pathname += `${bucket.name}/`;
    else this.root.hostname = `${bucket.name}.${this.root.hostname}`;
  }

  /** An object as the source of a copy. */
  addressOf(key: string): string {
    return `/${this.bucket.name}/${pathOf(key)}`;
  }

  async send(order: S3Request): Promise<S3Answer> {
    for (let retries = 0; ; retries++) {
      const { status, ...answer } = await this.sendOnce(order);
      if (answer.code === undefined || order.expected?.includes(answer.code)) return answer;
      const isPassing = status === 0 || status === 429 || status >= 500 || PASSING_CODES.includes(answer.code);
      if (!isPassing || retries === this.bucket.maxRetries) {
        const problem = [answer.code, ...textsIn(answer.body, 'Message')].join(': ').slice(0, 300);
        throw new ApiError('i_o_exception', `${order.method} [${order.key}] in [${this.root.href}] failed: ${problem}`);
      }
      await sleep(Math.min(FIRST_PAUSE_MILLIS * 2 ** retries, LONGEST_PAUSE_MILLIS) * (0.5 + Math.random()));
    }
  }

  /** A connection that fails has the status 0. */
  private async sendOnce({
    method,
    key,
    query = {},
    headers,
    body,
  }: S3Request): Promise<S3Answer & { status: number }> {
    const { root, region, bucket } = this;
    // Most servers never need these, and would start more slowly for them.
    const [{ default: aws4 }, { request }] = await Promise.all([import('aws4'), import('undici')]);
    const pairs = Object.entries(query).map(([name, value]) => `${name}=${encode(value)}`);
    const path = `${root.pathname}${pathOf(key)}${pairs.length > 0 ? `?${pairs.join('&')}` : ''}`;
    // The service checks the body against this. It is made off this thread.
    const digest = Buffer.from(await crypto.subtle.digest('SHA-256', body ?? Buffer.alloc(0))).toString('hex');
    const typed = body && { 'Content-Type': 'application/octet-stream' };
    const unsigned = {
      service: 's3',
      region,
      host: root.host,
      method,
      path,
      headers: { ...typed, ...headers, 'X-Amz-Content-Sha256': digest },
    };
    const signed = aws4.sign(unsigned, this.credentials).headers as Record<string, string>;
    try {
      const timeouts = { headersTimeout: bucket.timeoutMillis, bodyTimeout: bucket.timeoutMillis };
      const reply = await request(root.origin + path, { method, headers: signed, body, ...timeouts });
      const bytes = Buffer.from(await reply.body.arrayBuffer());
      // A copy, and the end of a multipart upload, may fail after its status has been sent.
      const hasFailed = reply.statusCode >= 300 || (method !== 'GET' && bytes.includes('<Error>'));
      const code = hasFailed ? (textsIn(bytes, 'Code').at(0) ?? `status ${reply.statusCode}`) : undefined;
      return { status: reply.statusCode, headers: reply.headers, body: bytes, code };
    } catch (error) {
      return { status: 0, headers: {}, body: Buffer.alloc(0), code: messageOf(error) };
    }
  }
}

function pathOf(key: string): string {
  return key.split('/').map(encode).join('/');
}

function encode(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}
