import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError, messageOf } from '../../common/errors.ts';
import { member, type Json } from '../../json/value.ts';

/** A service that speaks the OpenAI embeddings protocol. */
export interface Provider {
  readonly url: string;
  readonly model: string;
  readonly apiKey?: string;
  readonly organization?: string;
  /** Asks the model for shorter vectors. */
  readonly dimensions?: number;
  readonly batchSize: number;
  readonly timeoutMillis: number;
  readonly maxRetries: number;
  readonly queryPrefix?: string;
  readonly passagePrefix?: string;
}

interface Answer {
  readonly status: number;
  readonly text: string;
  readonly retryAfter: string | undefined;
}

const FIRST_PAUSE_MILLIS = 250;
const LONGEST_PAUSE_MILLIS = 30_000;
const QUOTED_CHARACTERS = 300;
const ANSWER_BYTES_PER_TEXT = 512 * 1024;

/** One request, tried again while the service is busy or cannot be reached. */
export async function requestEmbeddings(
  id: string,
  provider: Provider,
  texts: readonly string[],
  signal: AbortSignal,
): Promise<Float32Array[]> {
  for (let retries = 0; ; retries++) {
    const answer = await post(id, provider, texts, signal);
    if (answer.status === 200) return vectorsIn(answer.text, texts.length, id);
    const isPassing = answer.status === 0 || answer.status === 429 || answer.status >= 500;
    if (!isPassing || retries === provider.maxRetries) throw refusal(id, provider, answer);
    const backoff = FIRST_PAUSE_MILLIS * 2 ** retries * (1 + Math.random() / 4);
    await sleep(Math.min(Math.max(backoff, askedPause(answer.retryAfter)), LONGEST_PAUSE_MILLIS), undefined, {
      signal,
    });
  }
}

/** A connection that fails has the status 0. */
async function post(id: string, provider: Provider, input: readonly string[], signal: AbortSignal): Promise<Answer> {
  const { request } = await import('undici');
  const { url, model, apiKey, organization, dimensions, timeoutMillis } = provider;
  const deadline = AbortSignal.timeout(timeoutMillis);
  try {
    const { statusCode, headers, body } = await request(url, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        authorization: apiKey && `Bearer ${apiKey}`,
        'openai-organization': organization,
      },
      body: JSON.stringify({ model, input, dimensions }),
      signal: AbortSignal.any([signal, deadline]),
    });
    const chunks: Buffer[] = [];
    let room = ANSWER_BYTES_PER_TEXT * input.length;
    for await (const chunk of body as AsyncIterable<Buffer>) {
      if ((room -= chunk.length) < 0) throw new Error('its answer is too long');
      chunks.push(chunk);
    }
    return {
      status: statusCode,
      text: Buffer.concat(chunks).toString(),
      retryAfter: headers['retry-after']?.toString(),
    };
  } catch (error) {
    signal.throwIfAborted();
    if (deadline.aborted)
      throw new ApiError('timeout_exception', `the provider of [${id}] did not answer within [${timeoutMillis}ms]`);
    return { status: 0, text: messageOf(error), retryAfter: undefined };
  }
}

function askedPause(retryAfter = '0'): number {
  return (/^[\d.]+$/.test(retryAfter) ? 1000 * Number(retryAfter) : Date.parse(retryAfter) - Date.now()) || 0;
}

/** Only a refusal of the input or of the rate is the client's to act on. A 401 would be taken for one of its own login. */
function refusal(id: string, { apiKey }: Provider, { status, text }: Answer): ApiError {
  const error = member(parsed(text), 'error');
  const message = member(error, 'message') ?? error;
  // Services quote the keys that they refuse, whole or in part.
  const said = status === 401 ? 'the key was refused' : typeof message === 'string' ? message : text;
  const shown = (apiKey ? said.replaceAll(apiKey, '***') : said).slice(0, QUOTED_CHARACTERS);
  const reason = `the provider of [${id}] ${status === 0 ? 'cannot be reached' : `answered [${status}]`}: ${shown}`;
  if (status === 429) return new ApiError('rejected_execution_exception', reason);
  return new ApiError('status_exception', reason, { status: [400, 413, 422].includes(status) ? 400 : 502 });
}

function vectorsIn(text: string, count: number, id: string): Float32Array[] {
  const data = member(parsed(text), 'data');
  const items = Array.isArray(data) ? data : [];
  const byIndex = new Map(items.map((item, i) => [member(item, 'index') ?? i, member(item, 'embedding')]));
  return Array.from({ length: count }, (_, i) => {
    const values = byIndex.get(i);
    if (items.length === count && Array.isArray(values) && values.length > 0 && values.every(Number.isFinite))
      return Float32Array.from(values as number[]);
    const reason = `the provider of [${id}] did not answer with an embedding for each of [${count}] texts`;
    throw new ApiError('status_exception', reason, { status: 502 });
  });
}

function parsed(text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch {
    return null;
  }
}
