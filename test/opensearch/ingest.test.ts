import { afterAll, expect, test } from 'vitest';
import { BASIC_PATTERNS } from '../../src/ingest/grok/basic-patterns.ts';
import { Random } from '../support/random.ts';
import { LOG_LINES, WORDS } from './generators/log-lines.ts';
import { BAD_PROCESSORS, PROCESSOR_CASES, SCRIPT_CASES, simulationOf } from './generators/processor-cases.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { member } from './harness/compare.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const pair = usePair();
const PIPELINE = `/_ingest/pipeline/${PREFIX}`;
afterAll(() => pair.agree({ route: `DELETE ${PIPELINE}*` }));

const simulation = (each, query = '') => ({
  route: `POST /_ingest/pipeline/_simulate${query}`,
  body: simulationOf(each),
  ignore: query ? ['timestamp', 'reason', 'caused_by'] : [],
});
const untimed = (call) => ({ ...call, route: `${call.route}?filter_path=-docs.doc._ingest.timestamp` });

test('processors make the same of documents', async () => {
  await pair.agreeOnAll([...PROCESSOR_CASES, ...SCRIPT_CASES].map((each) => untimed(simulation(each))));
});

test('a verbose simulation shows the same steps', async () => {
  const cases = [...PROCESSOR_CASES.slice(-7), SCRIPT_CASES[0]];
  await pair.agreeOnAll(cases.map((each) => simulation(each, '?verbose')));
});

test('the same processors are refused', async () => {
  const answers = await pair.agreeOnAll(BAD_PROCESSORS.map((processor) => simulation([processor, {}])));
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([400]));
});

test('the standard grok patterns capture the same', async () => {
  const random = new Random(SEED, 'grok');
  const damaged = (text) => {
    const at = random.int(0, text.length);
    return text.slice(0, at) + random.pick([...'019af.:-/ _+"\\%T,', '']) + text.slice(at + random.int(0, 1));
  };
  const grok = (pattern, texts) => untimed(simulation([{ grok: { field: 'f', patterns: [pattern] } }, ...texts]));
  const whole = await pair.agreeOnAll(Object.entries(LOG_LINES).map(([name, lines]) => grok(`%{${name}}`, lines)));
  expect(whole.flatMap(({ body }) => member(body, 'docs')).filter((doc) => member(doc, 'error'))).toEqual([]);
  await pair.agreeOnAll(
    Object.keys(BASIC_PATTERNS).map((name) => grok(`%{${name}:x}`, [...WORDS, ...WORDS.map(damaged)])),
  );
});

test('pipelines are kept, found and deleted alike', async () => {
  const body = { description: 'd', version: 3, processors: [{ set: { field: 'a', value: 1 } }] };
  const docs = [{ _index: 'i', _id: 1, _routing: 'r', _version: 3, _version_type: 'external', _source: {} }];
  await pair.agreeOnAll([
    ...['a1', 'a2', 'b'].map((id) => ({ route: `PUT ${PIPELINE}${id}`, body })),
    ...[{}, { processors: {} }, { processors: [], x: 1 }, { processors: [], on_failure: [] }, undefined].map((bad) => ({
      route: `PUT ${PIPELINE}b`,
      body: bad,
    })),
    ...['a*', `b,${PREFIX}a1,${PREFIX}c`, 'c', 'c*'].map((ids) => ({ route: `GET ${PIPELINE}${ids}` })),
    ...['b', 'c'].map((id) => untimed({ route: `POST ${PIPELINE}${id}/_simulate`, body: { docs } })),
    ...[[], [1], [{}]].map((bad) => ({ route: `POST ${PIPELINE}b/_simulate`, body: { docs: bad } })),
    ...['a*', 'a1', 'c*'].map((ids) => ({ route: `DELETE ${PIPELINE}${ids}` })),
    { route: `GET ${PIPELINE}*` },
  ]);
});

test('writes go through the same pipelines', async () => {
  const random = new Random(SEED, 'piped writes');
  const [here, there] = [`${PREFIX}piped`, `${PREFIX}moved`];
  for (const name of ['named', 'default', 'final', 'other-default', 'other-final']) {
    const processors = [
      { append: { field: 'by', value: name } },
      { drop: { if: `ctx.drop == '${name}'` } },
      { set: { field: '_index', value: there, if: `ctx.move == '${name}'` } },
      { trim: { field: 'absent', if: `ctx.fail == '${name}'` } },
    ];
    await pair.succeed({ route: `PUT ${PIPELINE}${name}`, body: { processors } });
  }
  for (const [index, prefix] of [
    [here, PREFIX],
    [there, `${PREFIX}other-`],
  ]) {
    await pair.succeed(createIndex(index));
    const body = { default_pipeline: `${prefix}default`, final_pipeline: `${prefix}final` };
    await pair.succeed({ route: `PUT /${index}/_settings`, body });
  }

  const stage = () => random.sometimes(0.2, ['named', 'default', 'final']);
  const source = () => ({ drop: stage(), fail: stage(), move: random.sometimes(0.2, ['named', 'default']) });
  const pipeline = () => random.sometimes(0.5, [`${PREFIX}named`, '_none', `${PREFIX}absent`]);
  const query = (name = pipeline()) => (name ? `?pipeline=${name}` : '');
  const ids = random.list(12, 12, String);
  const ignore = ['ingest_took', '_seq_no'];
  // OpenSearch mixes up the items of a bulk request in which some documents fail or are dropped, so each is alone.
  const bulkOf = (...lines) => ({ route: `POST /${here}/_bulk${query()}`, body: ndjson(lines), ignore });
  await pair.agreeOnAll([
    ...random.list(40, 40, () => ({
      route: `PUT /${here}/_doc/${random.pick(ids)}${query()}`,
      body: source(),
      ignore,
    })),
    ...random.list(40, 40, () => bulkOf({ index: { _id: random.pick(ids), pipeline: pipeline() } }, source())),
    { route: `POST /${here}/_bulk`, body: ndjson([{ update: { _id: 'u' } }, { doc: {}, upsert: { u: 1 } }]), ignore },
    ...[
      { doc: { a: 1 }, doc_as_upsert: true },
      { doc: { b: 1 } },
      { doc: { b: 1 }, _source: true },
      { script: 'ctx._source.a++', upsert: {}, _source: ['a'] },
    ].map((body) => ({ route: `POST /${here}/_update/v`, body, ignore })),
    { route: `POST /${here}/_update/absent`, body: { doc: {} } },
    { route: `POST /${here}/_update/v?if_seq_no=0&if_primary_term=1`, body: { doc: { c: 1 } } },
    ...[here, there].map((index) => ({ route: `POST /${index}/_mget`, body: { ids: [...ids, 'u', 'v'] }, ignore })),
    { route: `POST /${here}/_update/v`, body: { script: 'ctx.op = "delete"' }, ignore },
  ]);
});
