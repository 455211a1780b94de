import { randomBytes } from 'node:crypto';
import { request, type Dispatcher } from 'undici';
import { parseJson } from '../../../src/json/parse.ts';
import type { Json } from '../../../src/json/value.ts';
import { bodyText, PREFIX, type Call } from './calls.ts';

export interface Answer {
  readonly status: number;
  /** The text itself, if it is not JSON. */
  readonly body: Json;
}

/** One server of a comparison. Its indices have a prefix of their own, so servers can be shared and can be the same. */
export class Side {
  readonly prefix = `${PREFIX}${randomBytes(4).toString('hex')}-`;

  constructor(readonly url: string) {}

  async send(call: Call): Promise<Answer> {
    const [method, path] = call.route.replaceAll(PREFIX, this.prefix).split(' ');
    const body = bodyText(call)?.replaceAll(PREFIX, this.prefix);
    const type = path.includes('/_bulk') ? 'application/x-ndjson' : 'application/json';
    const response = await request(this.url + path, {
      method: method as Dispatcher.HttpMethod,
      headers: body === undefined ? {} : { 'content-type': type },
      body,
    });
    const text = (await response.body.text()).replaceAll(this.prefix, PREFIX);
    return { status: response.statusCode, body: parseOrKeep(text) };
  }
}

function parseOrKeep(text: string): Json {
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}
