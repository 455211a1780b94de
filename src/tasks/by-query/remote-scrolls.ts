import type { Client, Dispatcher } from 'undici';
import { ApiError, illegalArgument, messageOf, systemCodeOf } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { Running } from '../../runtime/scheduler.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { Remote } from './plan.ts';
import type { Scrolls } from './scrolls.ts';

const LARGEST_PAGE_BYTES = 100 * 1024 ** 2;
const LONGEST_SHOWN_ERROR = 4096;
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
    return this.start('POST', `${this.remote.searchPath}?scroll=${keepAlive}`, body);
  }

  next(scrollId: string, keepAlive: string): Running<Buffer> {
    return this.start('POST', '/_search/scroll', JSON.stringify({ scroll: keepAlive, scroll_id: scrollId }));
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

  private start(method: Dispatcher.HttpMethod, path: string, body: string): Running<Buffer> {
    const controller = new AbortController();
    return { result: this.send(method, path, body, controller.signal), cancel: (reason) => controller.abort(reason) };
  }

  private async send(method: Dispatcher.HttpMethod, path: string, body: string, signal: AbortSignal): Promise<Buffer> {
    const { origin, pathPrefix, headers } = this.remote;
    const client = (this.client ??= await this.connect());
    try {
      const response = await client.request({ method, path: pathPrefix + path, headers, body, signal });
      const content = Buffer.from(await response.body.arrayBuffer());
      if (response.statusCode === 200) return content;
      const reason = `[${origin}] answered [${response.statusCode}]: body=${content.toString('utf8', 0, LONGEST_SHOWN_ERROR)}`;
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
