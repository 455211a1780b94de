import { beforeAll, expect, test } from 'vitest';
import { spawnBallast } from '../support/ballast.ts';
import { clientOf } from '../support/client.ts';
import { mutated, withOddPart } from '../support/mutate.ts';
import { Random } from '../support/random.ts';
import { documentOf, MAPPINGS, SETTINGS } from '../support/valid-requests.ts';

const [SEED, ROUNDS] = [process.env.SEED ?? 'fuzz', Number(process.env.ROUNDS ?? 1)];
const PIECES = [
  ...'()[]{}<>"\'\\/:;,.*+-?!~^$%&|=#@ \n0TZé\u0000😀',
  '\ud800',
  '||',
  '99999999999999999999',
  '1e999',
  '-1',
  '{2147483647}',
  'constructor',
  '__proto__',
];

const FAULT = /Cannot read prop|is not a function|Maximum call stack|Invalid (array|string) length/;

const search = (query) => ['POST /texts/_search', { query }];
const ingest = (processor, text) => [
  'POST /_ingest/pipeline/_simulate',
  { pipeline: { processors: [processor] }, docs: [{ _source: { text } }] },
];
const LINE = '10.0.0.1 [03/Feb/2024:10:11:12 +0100] GET 12.5';

/** Each small language: a request that carries a text in it, and texts that are valid. */
const LANGUAGES = {
  'query strings': [
    (query) => search({ query_string: { query } }),
    't:(sea^2 OR "old ship"~3) AND NOT n:[1 TO 5} k:a*b? +se~1 /s[a-e]+/ d:>=2024-01-01 _exists_:k',
  ],
  'simple query strings': [(query) => search({ simple_query_string: { query } }), '(sea | "old ship"~3) + -se* boat~1'],
  'regular expressions': [(k) => search({ regexp: { k } }), '(a|b){1,3}[^c-e]*<1-20>&~(x.)@"q"'],
  minimum_should_match: [
    (minimum_should_match) => search({ match: { t: { query: 'old sea ship', minimum_should_match } } }),
    '2<-25% 9<3',
  ],
  scripts: [
    (source) => ['POST /_scripts/painless/_execute', { script: { source, params: { a: [1, 2] } } }],
    "def m = ['a': 1L, 'b': 2.5f]; for (def k : m.keySet()) { m[k] += (int) 0x1F >>> 2 } return m?.a ?: 'x'.substring(0, 1)",
    'int f(int x) { x > 0 ? x % 3 : -x } try { return params.a.stream().map(v -> f(v)).collect(Collectors.toList()) } catch (Exception e) { return new int[2] }',
    "String.format('%5.2f %s', new def[] {Math.pow(2, 3), ZonedDateTime.parse('2024-02-03T10:11:12Z').plusDays(4)}) + ('ab' =~ /a(b)+/i)",
  ],
  dates: [
    (gte) => search({ range: { d: { gte } } }),
    '2024-02-03T10:11:12.123+01:00||+1M-2h/d',
    'now-10y/w',
    '1706955072000',
  ],
  'time zones': [(time_zone) => search({ range: { d: { gte: '2024-02-03', time_zone } } }), 'Europe/Paris', '+01:30'],
  'date formats': [
    (format) => ['POST /texts/_search', { docvalue_fields: [{ field: 'd', format }] }],
    "EEE, dd MMM yyyy['T'HH:mm:ss.SSS] XXX||epoch_millis",
  ],
  'dates in a format': [
    (text) => ingest({ date: { field: 'text', formats: ['dd/MMM/yyyy:HH:mm:ss Z', 'ISO8601', 'UNIX'] } }, text),
    '03/Feb/2024:10:11:12 +0100',
    '1706955072.5',
  ],
  grok: [
    (pattern) => ingest({ grok: { field: 'text', patterns: [pattern] } }, LINE),
    '^%{IP:a.b} \\[%{HTTPDATE:t}\\] (?<v>[A-Z]{3,4}+) %{NUMBER:n:float}$',
  ],
  dissect: [(pattern) => ingest({ dissect: { field: 'text', pattern } }, LINE), '%{a->} [%{+a/2}] %{*k} %{&k}'],
  templates: [
    (source) => ['POST /_render/template', { source, params: { a: [1], b: 'x' } }],
    '{"a": {{#toJson}}a{{/toJson}}, "b": "{{^c}}{{#join}}a{{/join}}{{{b}}}{{/c}}{{! no }}"}',
  ],
};

let server;
beforeAll(async () => {
  server = clientOf((await spawnBallast()).url);
  await server.ok('PUT /texts', {
    mappings: { properties: { t: { type: 'text' }, k: { type: 'keyword' }, n: { type: 'long' }, d: { type: 'date' } } },
  });
  await server.ok('PUT /texts/_doc/1?refresh', { t: 'the old ship at sea', k: 'ab12', n: 3, d: '2024-02-03' });
});

function spoilt(random, valid) {
  const characters = [...valid];
  for (let edits = random.int(1, 3); edits > 0; edits--) {
    const [at, from] = [random.int(0, characters.length), random.int(0, characters.length)];
    const piece = random.pick([
      '',
      random.pick(PIECES),
      random.pick(PIECES),
      valid.slice(from, from + random.int(1, 8)),
    ]);
    characters.splice(at, random.pick([0, 1, 1, 5]), piece.repeat(random.chance(0.03) ? 3000 : 1));
  }
  return characters.join('');
}

test.each(Object.keys(LANGUAGES))(
  'spoilt %s get an answer or a named error',
  { timeout: 60_000 * ROUNDS },
  async (name) => {
    const [[requestOf, ...texts], random] = [LANGUAGES[name], new Random(SEED, name)];
    for (const text of texts) expect(await server.ok(...requestOf(text))).not.toHaveProperty('docs.0.error');
    for (let round = 0; round < 200 * ROUNDS; round++) {
      const text = spoilt(random, random.pick(texts));
      const reply = await server.send(...requestOf(text));
      const about = `${JSON.stringify(text.slice(0, 200))} got ${reply.text.slice(0, 300)}`;
      expect.soft(reply.status, about).toBeLessThan(500);
      expect.soft(FAULT.test(reply.text), about).toBe(false);
    }
  },
);

test('of spoilt documents in a bulk, each is stored or refused by itself', { timeout: 60_000 * ROUNDS }, async () => {
  const random = new Random(SEED, 'documents');
  const lineOf = (value) => Buffer.from(JSON.stringify(value));
  const spoiltSource = () =>
    random.chance(0.5) ? mutated(random, lineOf(documentOf(1))) : lineOf(withOddPart(random, documentOf(1)));
  for (let round = 0; round < 3 * ROUNDS; round++) {
    await server.ok('PUT /spoilt', { settings: SETTINGS, mappings: MAPPINGS });
    const sources = random.list(300, 300, spoiltSource).filter((source) => !source.includes('\n'));
    const lines = sources.flatMap((source, _id) => [lineOf({ index: { _id } }), source]);
    const body = Buffer.concat(lines.flatMap((line) => [line, Buffer.from('\n')]));
    const { items } = (await server.send('POST /spoilt/_bulk?refresh', body)).json;
    const stored = {};
    for (const [id, source] of sources.entries()) {
      const { status, error } = items[id].index;
      if (status === 201) stored[id] = JSON.parse(source.toString());
      else expect([status, FAULT.test(JSON.stringify(error))], source.toString().slice(0, 400)).toEqual([400, false]);
    }
    const { hits } = (await server.ok('GET /spoilt/_search?size=300')).hits;
    expect(Object.fromEntries(hits.map(({ _id, _source }) => [_id, _source]))).toEqual(stored);
    expect(Math.min(hits.length, sources.length - hits.length)).toBeGreaterThan(30);
    await server.ok('DELETE /spoilt');
  }
});
