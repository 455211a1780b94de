import type { Client, Dispatcher } from 'undici';
import { ApiError, illegalArgument, messageOf, systemCodeOf } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { Running } from '../../runtime/scheduler.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { Remote } from './plan.ts';
import { withMember, type Scrolls } from './scrolls.ts';

const LARGEST_PAGE_BYTES = 100 * 1024 ** 2;
const LONGEST_READ_TEXT = 4096;
/** A scroll that is not cleared expires, so a stopping server need not wait long for a remote that is silent. */
const CLEAR_TIMEOUT_MILLIS = 2000;

export function checkAllowed({ authority }: Remote, settings: Settings): void {
  const patterns = [
    ...readSetting(settings, 'reindex.remote.allowlist'),
    ...readSetting(settings, 'reindex.remote.whitelist'),
  ];
  if (patterns.some((pattern) => matchesGlob(pattern.toLowerCase(), authority))) return;
  throw illegalArgument(
    `[${authority}] not allowlisted in reindex.remote.allowlist; ` +
      `to read from it, start the server with -E reindex.remote.allowlist=${authority}`,
  );
}

/** Elasticsearch 6 and all that came after it take these calls alike. Redirects are not followed. */
export class RemoteScrolls implements Scrolls {
  private client: Client | undefined;

  constructor(private readonly remote: Remote) {}

  open(body: string, keepAlive: string): Running<Buffer> {
    const { searchPath, wantsWholeSource } = this.remote;
    return abortable(async (signal) => {
      const asksForVectors = wantsWholeSource && (await this.hidesVectors(signal));
      const search = asksForVectors ? withMember(body, '"_source":{"exclude_vectors":false}') : body;
      return this.send('POST', `${searchPath}?scroll=${keepAlive}`, search, signal);
    });
  }

  next(scrollId: string, keepAlive: string): Running<Buffer> {
    const body = JSON.stringify({ scroll: keepAlive, scroll_id: scrollId });
    return abortable((signal) => this.send('POST', '/_search/scroll', body, signal));
  }

  async close(scrollId: string | undefined): Promise<void> {
    try {
      if (scrollId === undefined) return;
      const body = JSON.stringify({ scroll_id: [scrollId] });
      await this.send('DELETE', '/_search/scroll', body, AbortSignal.timeout(CLEAR_TIMEOUT_MILLIS));
    } finally {
      await this.client?.destroy();
    }
  }

  /** From 9.2 on, Elasticsearch leaves vectors out of `_source` unless it is asked for them. */
  private async hidesVectors(signal: AbortSignal): Promise<boolean> {
    try {
      const info = (await this.send('GET', '/', undefined, signal)).toString('utf8', 0, LONGEST_READ_TEXT);
      const [, major, minor] = /"number"\s*:\s*"(\d+)\.(\d+)/.exec(info) ?? [];
      const isElasticsearch = !/"(distribution|ballast_version)"/.test(info);
      return isElasticsearch && 1000 * Number(major) + Number(minor) >= 9002;
    } catch (error) {
      // A user who may only search is not told the version.
      if ([403, 404].includes(ApiError.from(error).status)) return false;
      throw error;
    }
  }

  private async send(
    method: Dispatcher.HttpMethod,
    path: string,
    body: string | undefined,
    signal: AbortSignal,
  ): Promise<Buffer> {
    const { origin, pathPrefix, headers } = this.remote;
    const client = (this.client ??= await this.connect());
    try {
      const response = await client.request({ method, path: pathPrefix + path, headers, body, signal });
      const content = Buffer.from(await response.body.arrayBuffer());
      if (response.statusCode === 200) return content;
      const reason = `[${origin}] answered [${response.statusCode}]: body=${content.toString('utf8', 0, LONGEST_READ_TEXT)}`;
      throw new ApiError('status_exception', reason, {
        status: response.statusCode >= 400 ? response.statusCode : 502,
      });
    } catch (error) {
      if (error instanceof ApiError) throw error;
      if (systemCodeOf(error) === 'UND_ERR_RES_EXCEEDED_MAX_SIZE')
        throw illegalArgument('Remote responded with a chunk that was too large. Use a smaller batch size.');
      const problem = messageOf(error) || systemCodeOf(error);
      throw new ApiError('connect_transport_exception', `cannot read from [${origin}]: ${problem}`);
    }
  }

  private async connect(): Promise<Client> {
    const { Client } = await import('undici');
    const { origin, connectTimeoutMillis, socketTimeoutMillis } = this.remote;
    return new Client(origin, {
      connectTimeout: connectTimeoutMillis,
      headersTimeout: socketTimeoutMillis,
      bodyTimeout: socketTimeoutMillis,
      maxResponseSize: LARGEST_PAGE_BYTES,
    });
  }
}

function abortable<T>(start: (signal: AbortSignal) => Promise<T>): Running<T> {
  const controller = new AbortController();
  return { result: start(controller.signal), cancel: (reason) => controller.abort(reason) };
}
