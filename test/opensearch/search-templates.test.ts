import { test } from 'vitest';
import { Random } from '../support/random.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const pair = usePair();
const PARAMS = String.raw`{"s":"a\"b\\\n/é <😀","n":5,"d":1.0,"e":1e20,"big":9007199254740993,"zero":0,"yes":true,"no":false,
  "unsaid":"","nothing":null,"none":[],"list":["x","y",3.50],"grid":[[1,2],[3]],"map":{"inner":{"n":1}},"p.q":7,
  "rows":[{"k":1},{"n":null},{"n":2}]}`;
const NAMES =
  's n d e big zero yes no unsaid nothing none list list.1 list.size grid grid.0 map map.inner.n inner.n p.q rows k absent'.split(
    ' ',
  );

function randomTemplate(random, depth) {
  const part = () => {
    const name = random.pick(NAMES);
    const inner = () => randomTemplate(random, depth - 1);
    const leaves = [
      () => random.pick(['a', ' ', ',', '{{! note }}']),
      () => `{{${name}}}`,
      () => `{{{ ${name} }}}`,
      () => `{{#toJson}}${name}{{/toJson}}`,
      () => `{{#join delimiter='; '}}${random.pick(['list', 'grid', 'none', 'absent'])}{{/join delimiter='; '}}`,
    ];
    const sections = [() => `{{#${name}}}${inner()}{{/${name}}}`, () => `{{^${name}}}${inner()}{{/${name}}}`];
    return random.pick(depth > 0 ? [...leaves, ...sections, ...sections] : leaves)();
  };
  return random.list(1, 3, part).join('');
}

test('templates render the same', async () => {
  const random = new Random(SEED, 'mustache');
  // Encoding it for a URL makes any output fit in a JSON string.
  const member = (i) => `"${i}":"{{#url}}${randomTemplate(random, 2)}{{/url}}"`;
  // OpenSearch compiles only 75 templates in five minutes, so each has many parts.
  const sources = random.list(3, 3, () => `{${random.list(100, 100, member).join(',')}}`);
  const broken = ['{{#a}}', '{{/a}}', '{{a', '{{{a}}', '{{}}', '{{>other}}', '{{#toJson}}{{/toJson}}', '{{=a=}}'];
  await pair.agreeOnAll(
    [...sources, ...broken].map((source) => ({
      route: 'POST /_render/template',
      body: `{"source":${JSON.stringify(source)},"params":${PARAMS}}`,
    })),
  );
});

test('templates search the same', async () => {
  const index = `${PREFIX}templates`;
  await pair.succeed(createIndex(index));
  const documents = ['red fox', 'red "hen"', 'blue jay'].flatMap((text, id) => [{ index: { _id: `${id}` } }, { text }]);
  await pair.succeed({ route: `POST /${index}/_bulk?refresh`, body: ndjson(documents) });
  const good = {
    source: { query: { match: { text: '{{words}}' } }, size: '{{size}}' },
    params: { words: '"hen" red', size: 2 },
  };
  const bad = [{ id: `${PREFIX}absent` }, { source: { typo: 1 } }, { source: '{{#a}}' }];
  const malformed = [{}, { source: '' }, { source: 3 }, { source: {}, typo: 1 }, { source: {}, params: [] }, undefined];
  await pair.agreeOnAll([
    ...[good, ...bad, ...malformed].map((body) => ({ route: `POST /${index}/_search/template`, body })),
    { route: `POST /${index}/_search/template?rest_total_hits_as_int=true&typed_keys=true`, body: good },
    { route: `POST /${index}/_search/template?typo=1`, body: good },
    { route: `POST /${PREFIX}absent/_search/template`, body: good },
    {
      route: `POST /${index}/_msearch/template`,
      body: ndjson([good, ...bad].flatMap((body) => [{}, body])),
      ignore: ['took'],
    },
  ]);
});
