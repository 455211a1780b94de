import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { EnvHttpProxyAgent, request, type Dispatcher } from 'undici';
import { messageOf, StartupError } from '../../common/errors.ts';
import { CONFIG_FILES, networkNames, WEIGHTS_SUFFIXES } from '../files/layout.ts';

export interface Hub {
  readonly url: string;
  readonly token: string | undefined;
}

/** Is told how far one file has come. */
export type OnProgress = (file: string, bytes: number, total: number | undefined) => void;

const MOST_REDIRECTS = 5;
const SILENCE_MILLIS = 60_000;
const CONNECT_MILLIS = 10_000;

export function isHubId(text: string): boolean {
  return /^\w[\w.-]*\/\w[\w.-]*$/.test(text);
}

/** Fetches one model's files by their usual names, so any server that has them at the hub's paths will do. */
export class HubDownload {
  private readonly dispatcher = new EnvHttpProxyAgent({
    headersTimeout: SILENCE_MILLIS,
    bodyTimeout: SILENCE_MILLIS,
    connect: { timeout: CONNECT_MILLIS },
  });
  private wasRefused = false;

  constructor(
    private readonly hub: Hub,
    private readonly id: string,
    private readonly folder: string,
    private readonly onProgress: OnProgress,
  ) {}

  async run(isQuantized: boolean): Promise<void> {
    try {
      const hasImages = await this.fetchNetwork('vision_model', isQuantized);
      if (!(await this.fetchNetwork(hasImages ? 'text_model' : 'model', isQuantized)) && !hasImages)
        throw this.notFound(isQuantized);
      for (const name of ['tokenizer.json', ...CONFIG_FILES]) await this.fetch(name);
    } catch (error) {
      if (error instanceof StartupError) throw error;
      throw new StartupError(
        `cannot download ${this.id} from ${new URL(this.hub.url).origin}: ${messageOf(error)}. Without a network, copy the ` +
          'model\'s folder (tokenizer.json and onnx/model.onnx) here, and run "ballast model add FOLDER"',
      );
    } finally {
      await this.dispatcher.destroy();
    }
  }

  private notFound(isQuantized: boolean): StartupError {
    const file = networkNames('model', isQuantized)[0];
    const advice = this.wasRefused
      ? ', or does not let you have it; HF_TOKEN logs you in'
      : '. Only models in ONNX form can be run';
    return new StartupError(
      `the hub has no model ${this.id} with a file ${file}${advice}. "ballast model add FOLDER" installs a local one`,
    );
  }

  private async fetchNetwork(stem: string, isQuantized: boolean): Promise<boolean> {
    for (const name of networkNames(stem, isQuantized)) {
      if (!(await this.fetch(name))) continue;
      for (const suffix of WEIGHTS_SUFFIXES) await this.fetch(name + suffix);
      return true;
    }
    return false;
  }

  /** False if there is no such file. */
  private async fetch(name: string): Promise<boolean> {
    const { response, digest } = await this.follow(
      new URL(`${this.hub.url.replace(/\/+$/, '')}/${this.id}/resolve/main/${name}`),
    );
    const { statusCode: status, headers, body } = response;
    if (status !== 200) {
      await body.dump();
      this.wasRefused ||= status === 401 || status === 403;
      if ([401, 403, 404].includes(status)) return false;
      throw new Error(`it answered ${status} for ${name}`);
    }
    const path = join(this.folder, name);
    const total = Number(headers['content-length']) || undefined;
    const hash = createHash('sha256');
    const { onProgress } = this;
    async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      let bytes = 0;
      for await (const chunk of chunks) {
        hash.update(chunk);
        onProgress(name, (bytes += chunk.length), total);
        yield chunk;
      }
    }
    await mkdir(dirname(path), { recursive: true });
    await pipeline(body, counted, createWriteStream(path));
    if (digest !== undefined && digest !== hash.digest('hex')) throw new Error(`${name} arrived with a wrong checksum`);
    return true;
  }

  /** The hub names a large file's SHA-256 and sends us elsewhere for it. The token goes to the hub alone. */
  private async follow(start: URL): Promise<{ response: Dispatcher.ResponseData; digest: string | undefined }> {
    let [url, digest]: [URL, string | undefined] = [start, undefined];
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const isHub = url.origin === start.origin;
      const authorization = isHub && this.hub.token ? `Bearer ${this.hub.token}` : undefined;
      const response = await request(url, { dispatcher: this.dispatcher, headers: { authorization } });
      const { location, 'x-linked-etag': tag } = response.headers;
      digest ??= /^"?([0-9a-f]{64})"?$/.exec(String(tag))?.[1];
      if (typeof location !== 'string' || Math.floor(response.statusCode / 100) !== 3) return { response, digest };
      await response.body.dump();
      url = new URL(location, url);
    }
    throw new Error('it redirects without end');
  }
}
