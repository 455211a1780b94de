import type { JsonOutput, JsonOutputObject } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import { ndjson, PREFIX, queryString, type Call } from '../harness/calls.ts';

export const DOCUMENTS_INDEX = `${PREFIX}documents`;
export const DOCUMENTS_MAPPINGS = { properties: { n: { type: 'long' }, tag: { type: 'keyword' } } };

/** Few, so that calls meet. */
export const IDS = ['1', '2', 'a b/c', 'ü😀'];

/** The last sequence number that was seen for each id, so that some conditional writes succeed. */
export type SeqNos = ReadonlyMap<string, number>;

type DocumentCallKind = (random: Random, seqNos: SeqNos) => Call;

/** From few values, so that some updates change nothing. Now and then it does not fit the mapping. */
function source(random: Random): JsonOutputObject {
  return {
    n: random.chance(0.04) ? 'many' : random.sometimes(0.6, [1, 2, 2n ** 53n + 1n, null]),
    tag: random.sometimes(0.4, ['a', ['a', 'b'], []]),
    hull: random.maybe(0.4, () => ({ x: random.sometimes(0.6, [1, 2]), deck: random.sometimes(0.4, [{ y: 1 }, {}]) })),
  };
}

function updateBody(random: Random): JsonOutputObject {
  return {
    doc: source(random),
    ...random.pick([{}, {}, { upsert: source(random) }, { doc_as_upsert: true }]),
    detect_noop: random.sometimes(0.25, [true, false]),
  };
}

function ifSeqNo(random: Random, id: string, seqNos: SeqNos) {
  if (random.chance(0.75)) return {};
  return {
    if_seq_no: (random.chance(0.7) ? seqNos.get(id) : undefined) ?? random.int(0, 20),
    if_primary_term: random.chance(0.9) ? 1 : 2,
  };
}

function condition(random: Random, id: string, seqNos: SeqNos) {
  if (random.chance(0.8)) return ifSeqNo(random, id, seqNos);
  return { version: random.int(0, 40), version_type: random.pick(['external', 'external_gte']) };
}

function sourceParameters(random: Random) {
  return random.pick([{}, {}, { _source: false }, { _source_includes: 'n,hull.x' }, { _source_excludes: 'hull' }]);
}

function onDocument(
  method: string,
  endpoint: string,
  parametersOf: (random: Random, id: string, seqNos: SeqNos) => Parameters<typeof queryString>[0],
  bodyOf?: (random: Random) => JsonOutputObject,
): DocumentCallKind {
  return (random, seqNos) => {
    const id = random.pick(IDS);
    const writes = method !== 'GET' && method !== 'HEAD';
    const refresh = writes ? random.sometimes(0.1, [true, false]) : undefined;
    const parameters = queryString({ ...parametersOf(random, id, seqNos), refresh });
    return {
      route: `${method} /${DOCUMENTS_INDEX}/${endpoint}/${encodeURIComponent(id)}${parameters}`,
      body: bodyOf?.(random),
    };
  };
}

function bulkItem(random: Random, seqNos: SeqNos): JsonOutput[] {
  const _id = random.pick(IDS);
  const update = updateBody(random);
  // A condition beside an upsert would fail the whole request.
  const updateCondition = update.upsert || update.doc_as_upsert ? {} : ifSeqNo(random, _id, seqNos);
  return random.pick([
    [{ index: { _id, ...condition(random, _id, seqNos) } }, source(random)],
    [{ create: { _index: DOCUMENTS_INDEX, _id } }, source(random)],
    [{ update: { _id, ...updateCondition } }, update],
    [{ delete: { _id, ...condition(random, _id, seqNos) } }],
  ]);
}

export const DOCUMENT_CALL_KINDS: Record<string, DocumentCallKind> = {
  index: onDocument('PUT', '_doc', condition, source),
  create: onDocument('PUT', '_create', () => ({}), source),
  createByOpType: onDocument('POST', '_doc', () => ({ op_type: 'create' }), source),
  update: onDocument('POST', '_update', ifSeqNo, updateBody),
  updateAndReturn: onDocument('POST', '_update', (random) => ({ _source: random.pick([true, 'n']) }), updateBody),
  delete: onDocument('DELETE', '_doc', condition),
  get: onDocument('GET', '_doc', sourceParameters),
  getSource: onDocument('GET', '_source', sourceParameters),
  exists: onDocument('HEAD', '_doc', () => ({})),

  indexWithoutId: (random) => ({ route: `POST /${DOCUMENTS_INDEX}/_doc`, body: source(random), ignore: ['_id'] }),

  mget: (random) => {
    const ids = random.list(1, 4, () => random.pick(IDS));
    const docs = ids.map((_id) => ({
      _id,
      _index: random.sometimes(0.3, [DOCUMENTS_INDEX, `${PREFIX}absent`]),
      _source: random.sometimes(0.3, [false, ['tag'], { excludes: ['n'] }]),
    }));
    return { route: `POST /${DOCUMENTS_INDEX}/_mget`, body: random.pick([{ ids }, { docs }]) };
  },

  bulk: (random, seqNos) => ({
    route: `POST /${DOCUMENTS_INDEX}/_bulk`,
    body: ndjson(random.list(1, 8, () => bulkItem(random, seqNos)).flat()),
  }),
};
