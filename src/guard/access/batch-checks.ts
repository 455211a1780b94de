import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Reply } from '../../backend/backend.ts';
import { jsonReply } from '../../backend/replies.ts';
import type { ByteRange } from '../../common/bytes.ts';
import { ApiError } from '../../common/errors.ts';
import { renderCause, renderError } from '../../json/error-body.ts';
import { JsonScanner } from '../../json/scanner.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { member, RawJson, type JsonOutput, type JsonOutputObject } from '../../json/value.ts';
import { requiredBody } from '../../request/bodies.ts';
import { BulkParser } from '../../request/bulk.ts';
import { splitMultiSearch } from '../../request/multi-search.ts';
import { bytesOf, changed } from '../../backend/calls.ts';
import { parseChecked, textsIn } from './bodies.ts';
import type { Check } from './check.ts';
import { allowedSearch, type Search } from './search-checks.ts';
import { withKnownIds } from './signed-ids.ts';

// An item that is forbidden fails alone: the others are sent on, and its error is put in its place in the reply.

/** The errors, by the positions of their items. */
type Refused = Map<number, JsonOutput>;

const OPERATIONS_PER_TURN = 2000;
const NEWLINE = Buffer.from('\n');

export const checkBulk: Check = async (call, { scope, next }) => {
  const { index, routing, pipeline } = call.params;
  const body = requiredBody(await call.readBody());
  const parser = new BulkParser(body, { index, routing, pipeline, source: undefined });
  const verdicts = new Map<string, ApiError | undefined>();
  const refused: Refused = new Map();
  const kept: Buffer[] = [];
  let [count, keptTo] = [0, 0];
  for (let operation; (operation = parser.next()); count++) {
    const key = operation.pipeline === undefined ? operation.index : `${operation.index},,${operation.pipeline}`;
    if (!verdicts.has(key))
      verdicts.set(
        key,
        await refusalOf(
          Promise.all([scope.require('write', operation.index), scope.requirePipeline(operation.pipeline)]),
        ),
      );
    if (count % OPERATIONS_PER_TURN === OPERATIONS_PER_TURN - 1) await nextTurn();
    const error = verdicts.get(key);
    if (!error) continue;
    const { id, kind } = operation;
    const _id = id ? id.bytes.toString('utf8', id.start, id.end) : null;
    refused.set(count, { [kind]: { _index: operation.index, _id, status: error.status, error: renderCause(error) } });
    const first = parser.actionLine as ByteRange;
    kept.push(body.subarray(keptTo, first.start));
    keptTo = body.indexOf(NEWLINE, (parser.documentLine ?? first).end) + 1;
  }
  await scope.requirePipeline(pipeline);
  if (refused.size === 0) return next(changed(call, { body }));
  const rest =
    refused.size < count &&
    next(changed(call, { body: Buffer.concat([...kept, body.subarray(keptTo)]), isRead: true }));
  return withRefused(await rest, 'items', refused, { took: 0, errors: true });
};

export const checkMultiGet: Check = async (call, { scope, next }) => {
  const body = await call.readBody();
  const json = parseChecked(body);
  const docs = member(json, 'docs');
  if (!Array.isArray(docs) || member(json, 'ids') !== undefined) await scope.require('read', call.params.index ?? '');
  const refused: Refused = new Map();
  for (const [i, doc] of [docs ?? []].flat().entries()) {
    const _index = textsIn(member(doc, '_index') ?? call.params.index).join();
    const error = await refusalOf(scope.require('read', _index));
    if (error && member(json, 'ids') !== undefined) throw error;
    if (error) refused.set(i, { _index, _id: member(doc, '_id'), error: renderError(error).error });
  }
  if (refused.size === 0) return next(changed(call, { body }));
  const left = [docs ?? []].flat().filter((_, i) => !refused.has(i));
  const rest =
    left.length > 0 && next(changed(call, { body: Buffer.from(stringifyJson({ docs: left })), isRead: true }));
  return withRefused(await rest, 'docs', refused, {});
};

export const checkMultiSearch: Check = async (call, checking) => {
  const { index, ...params } = call.params;
  const refused: Refused = new Map();
  const allowed: Search[] = [];
  for (const [i, search] of splitMultiSearch(requiredBody(await call.readBody())).entries()) {
    const { expand_wildcards } = params;
    const given = {
      ...search,
      params: { ...(index && { index }), ...(expand_wildcards && { expand_wildcards }), ...search.params },
    };
    const error = await refusalOf(allowedSearch(given, call, checking).then((each) => allowed.push(each)));
    if (error) refused.set(i, renderError(error));
    await nextTurn();
  }
  const body = Buffer.concat(
    allowed.flatMap((each) => [Buffer.from(`${JSON.stringify(each.params)}\n`), each.body, NEWLINE]),
  );
  const ids = allowed.flatMap(({ pointInTime }) => pointInTime ?? []);
  const isRead = refused.size + ids.length > 0;
  const rest = allowed.length > 0 && (await checking.next(changed(call, { params, body, isRead })));
  if (rest && !isRead) return rest;
  return withKnownIds(await withRefused(rest, 'responses', refused, { took: 0 }), ids, checking.scope);
};

/** Any other failure fails the whole call. */
async function refusalOf(check: Promise<unknown>): Promise<ApiError | undefined> {
  try {
    await check;
    return undefined;
  } catch (error) {
    if (error instanceof ApiError && error.type === 'security_exception') return error;
    throw error;
  }
}

/** The backend's items are copied as they are spelt. `head` has the other members, but for the time taken. */
async function withRefused(
  reply: Reply | false,
  key: string,
  refused: Refused,
  head: JsonOutputObject,
): Promise<Reply> {
  if (!reply) return jsonReply({ ...head, [key]: [...refused.values()] });
  if (reply.status !== 200) return reply;
  const bytes = await bytesOf(reply);
  const scanner = new JsonScanner().reset(bytes);
  const raw = (): RawJson => {
    scanner.peek();
    const start = scanner.position;
    scanner.skipValue();
    return new RawJson(bytes.toString('utf8', start, scanner.position));
  };
  const items: JsonOutput[] = [];
  const addRefused = (): void => {
    while (refused.has(items.length)) items.push(refused.get(items.length) as JsonOutput);
  };
  let { took } = head;
  scanner.peek();
  for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
    const name = scanner.text();
    if (name === 'took') took = raw();
    else if (name !== key) raw();
    else {
      scanner.peek();
      for (let hasItem = scanner.firstElement(); hasItem; hasItem = scanner.nextElement()) {
        addRefused();
        items.push(raw());
      }
    }
  }
  addRefused();
  return jsonReply({ ...head, took, [key]: items });
}
