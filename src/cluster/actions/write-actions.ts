import { pipeline, type Readable } from 'node:stream';
import { createUnzip } from 'node:zlib';
import type { Call } from '../../backend/backend.ts';
import { ApiError, messageOf } from '../../common/errors.ts';
import { formatBytes } from '../../common/units.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { entriesIn, member } from '../../json/value.ts';
import { readSetting } from '../../settings/settings.ts';
import { toRemoteDocument } from '../dialects/documents.ts';
import type { RemoteField } from '../dialects/remote-fields.ts';
import { withSpellings } from '../dialects/spellings.ts';
import type { GatewayAction, GatewayParts } from '../gateway-parts.ts';
import { checkNotSystem } from '../state/protection.ts';
import { writeTargetOf } from './new-indices.ts';

type Vectors = ReadonlyMap<string, RemoteField>;

const NEWLINE = 0x0a;
const IN_UPDATE = ['doc', 'upsert'];
const NO_VECTORS: Vectors = new Map();
const LONGEST_ACTION = 1024 ** 2;
/** An action line that has no escape and says no more than what it does and where. */
const PLAIN_ACTION =
  /^\{ ?"(index|create|update|delete)" ?: ?\{ ?(?:"_index" ?: ?"([^"\\]*)" ?)?(?:,? ?"_id" ?: ?(?:"[^"\\]*"|\d+) ?)?\} ?\}\r?$/;

export const writeDocument: GatewayAction = async (call, gateway) => {
  const given = await call.readBody();
  const isUpdate = call.action === 'update';
  const target = await writeTargetOf(call.params.index, given.length > 0 && mayCreate(call.params), call, gateway);
  const body = toRemoteDocument(given, target?.vectors ?? NO_VECTORS, isUpdate ? IN_UPDATE : undefined);
  const reply = await gateway.upstream.forward(call, { body });
  return isUpdate ? withSpellings(reply) : reply;
};

/** The body streams through. Its action lines are read, and its documents only where their index has vectors. */
export const bulk: GatewayAction = async (call, gateway) => {
  const source = call.streamBody();
  if (!source) return gateway.upstream.forward(call, {});
  const lines = new BulkLines(call, gateway);
  const chunks = /gzip|deflate/i.test(call.headers['content-encoding'] ?? '')
    ? inflated(source, readSetting(gateway.settings, 'http.max_content_length'))
    : source;
  try {
    return withSpellings(
      await gateway.upstream.forward(call, { body: lines.pass(chunks), isSent: () => lines.isSent }),
    );
  } finally {
    source.destroy();
  }
};

function mayCreate({ pipeline: named, require_alias: needsAlias = 'false' }: Call['params']): boolean {
  return (named === undefined || named === '_none') && needsAlias === 'false';
}

interface BulkAction {
  /** Undefined for a blank line. */
  readonly kind: string | undefined;
  readonly index: string;
  readonly params: Call['params'];
  /** The line without the `_type` that older clients send and OpenSearch refuses. */
  readonly untyped?: string | undefined;
}

class BulkLines {
  isSent = false;
  private readonly targets = new Map<string, Vectors>();
  /** What the next line is, if it is a document. */
  private document: { readonly vectors: Vectors; readonly isUpdate: boolean } | undefined;

  constructor(
    private readonly call: Call,
    private readonly gateway: GatewayParts,
  ) {}

  /** The cluster runs nothing until it has the whole body, so a refusal part of the way through changes nothing. */
  async *pass(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let unfinished: Buffer[] = [];
    for await (const chunk of chunks) {
      const end = chunk.lastIndexOf(NEWLINE) + 1;
      if (end > 0) {
        const whole = chunk.subarray(0, end);
        yield await this.rewrite(unfinished.length === 0 ? whole : Buffer.concat([...unfinished, whole]));
        unfinished = [];
      }
      if (end < chunk.length) unfinished.push(chunk.subarray(end));
    }
    if (unfinished.length > 0) yield Buffer.concat(unfinished);
    this.isSent = true;
  }

  private async rewrite(lines: Buffer): Promise<Buffer> {
    const pieces: Buffer[] = [];
    let copiedTo = 0;
    for (let start = 0, end; start < lines.length; start = end + 1) {
      end = lines.indexOf(NEWLINE, start);
      const { document } = this;
      this.document = undefined;
      if (!document) {
        const { kind, index, params, untyped } = this.readAction(lines, start, end);
        checkNotSystem(index);
        if (untyped !== undefined) {
          pieces.push(lines.subarray(copiedTo, start), Buffer.from(untyped));
          copiedTo = end;
        }
        if (kind === undefined || kind === 'delete') continue;
        this.document = {
          vectors: this.targets.get(index) ?? (await this.lookUp(index, params)),
          isUpdate: kind === 'update',
        };
      } else if (document.vectors.size > 0) {
        const line = lines.subarray(start, end);
        const rewritten = toRemoteDocument(line, document.vectors, document.isUpdate ? IN_UPDATE : undefined);
        if (rewritten === line) continue;
        pieces.push(lines.subarray(copiedTo, start), rewritten);
        copiedTo = end;
      }
    }
    return pieces.length === 0 ? lines : Buffer.concat([...pieces, lines.subarray(copiedTo)]);
  }

  private readAction(lines: Buffer, start: number, end: number): BulkAction {
    const { params } = this.call;
    if (end - start > LONGEST_ACTION)
      throw new ApiError('content_too_long_exception', 'an action line may be at most 1mb long');
    const text = lines.toString('utf8', start, end);
    const plain = PLAIN_ACTION.exec(text);
    if (plain) return { kind: plain[1], index: plain[2] ?? params.index ?? '', params };
    if (text.trim() === '') return { kind: undefined, index: '', params };
    // OpenSearch accepts some lines that are not JSON, which would get past the checks here.
    const [action] = entriesIn(parseJson(text));
    if (!action)
      throw new ApiError('illegal_argument_exception', `Malformed action/metadata line: [${text.slice(0, 100)}]`);
    const [kind, options] = action;
    const own = entriesIn(options).flatMap(([name, value]) =>
      typeof value === 'object' ? [] : [[name, String(value)] as const],
    );
    const index = member(options, '_index') ?? params.index ?? '';
    const untyped =
      member(options, '_type') === undefined
        ? undefined
        : stringifyJson({ [kind]: { ...(options as object), _type: undefined } });
    return {
      kind,
      index: typeof index === 'object' ? '' : String(index),
      params: { ...params, ...Object.fromEntries(own) },
      untyped,
    };
  }

  private async lookUp(index: string, params: Call['params']): Promise<Vectors> {
    const vectors = (await writeTargetOf(index, mayCreate(params), this.call, this.gateway))?.vectors ?? NO_VECTORS;
    this.targets.set(index, vectors);
    return vectors;
  }
}

async function* inflated(source: Readable, maxBytes: number): AsyncGenerator<Buffer> {
  let length = 0;
  try {
    for await (const chunk of pipeline(
      source,
      createUnzip({ chunkSize: 64 * 1024 }),
      () => {},
    ) as AsyncIterable<Buffer>) {
      if ((length += chunk.length) <= maxBytes) yield chunk;
      else
        throw new ApiError(
          'content_too_long_exception',
          `the request body is larger than [http.max_content_length], which is [${formatBytes(maxBytes)}]`,
        );
    }
  } catch (error) {
    throw error instanceof ApiError
      ? error
      : new ApiError('parse_exception', `failed to decompress the request body: ${messageOf(error)}`);
  }
}
