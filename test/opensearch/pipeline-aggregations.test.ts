import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { member } from './harness/compare.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const WORDS = ['tar', 'rope', 'keel', 'mast', 'é"\\'];
const TYPES = { word: 'keyword', n: 'long', m: 'long', half: 'double', at: 'date', ok: 'boolean' };
const FORMATS = ['0.00', '#,##0.#', '0%'];
const GAPS = ['skip', 'insert_zeros'];

// Whole numbers and halves add up exactly, so every figure must be the same to the last bit.
const doc = (random) => ({
  word: random.sometimes(0.9, WORDS),
  n: random.pick([0, 10, 20, 50, 60, 70, 80, 120]) + random.int(0, 9),
  m: random.maybe(0.5, () => random.int(-20, 2000)),
  half: random.int(0, 6) / 2,
  at: Date.UTC(2024, random.pick([0, 1, 2, 3, 6, 7, 8, 11]), random.int(1, 28)),
  ok: random.chance(0.5),
});

const keyed = (random) => random.sometimes(0.3, [true]);
const SERIES = [
  (random) => ({ histogram: { field: 'n', interval: 10, keyed: keyed(random) } }),
  () => ({ histogram: { field: 'n', interval: 20, order: { _key: 'desc' }, extended_bounds: { min: -30, max: 170 } } }),
  (random) => ({
    date_histogram: { field: 'at', calendar_interval: 'month', time_zone: 'Europe/Paris', keyed: keyed(random) },
  }),
  () => ({ auto_date_histogram: { field: 'at', buckets: 14 } }),
];
const sources = [{ w: { terms: { field: 'word', missing_bucket: true } } }, { h: { terms: { field: 'half' } } }];
const LISTS = [
  (random) => ({ terms: { field: random.pick(['word', 'half', 'ok', 'at', 'unmapped']), size: 5 } }),
  (random) => ({
    range: { field: 'n', keyed: keyed(random), ranges: [{ to: 30 }, { from: 30, to: 50 }, { from: 50 }] },
  }),
  () => ({ filters: { other_bucket: true, filters: { tar: { term: { word: 'tar' } }, none: { match_none: {} } } } }),
  () => ({ filters: { filters: [{ term: { ok: true } }, { term: { word: 'keel' } }] } }),
  () => ({ multi_terms: { terms: [{ field: 'ok' }, { field: 'half' }], size: 4 } }),
  () => ({ rare_terms: { field: 'n', max_doc_count: 1 } }),
];

// OpenSearch can lose terms inside an `adjacency_matrix` that is itself in buckets.
const TOP_LISTS = [
  ...LISTS,
  () => ({ composite: { sources, size: 8 } }),
  () => ({ adjacency_matrix: { filters: { a: { term: { ok: true } }, b: { range: { n: { lt: 60 } } } } } }),
];

/** Aggregations that buckets have, and the paths that lead into each. */
const INPUTS = [
  [{ sum: { field: 'm' } }, ['', '.value']],
  [{ avg: { field: 'm' } }, ['']],
  [{ min: { field: 'm' } }, ['', '[value]']],
  [{ value_count: { field: 'm' } }, ['']],
  [{ cardinality: { field: 'word' } }, ['']],
  [{ extended_stats: { field: 'm' } }, ['.count', '.max', '[avg]', '.sum_of_squares']],
  [{ percentiles: { field: 'm', percents: [0] } }, ['.0', '[100.0]']],
  [{ filter: { term: { word: 'tar' } }, aggs: { top: { max: { field: 'm' } } } }, ['>_count', '._count', '>top']],
  [
    { terms: { field: 'word' }, aggs: { top: { max: { field: 'm' } } } },
    ['._bucket_count', "['tar']>top", "['rope']>_count"],
  ],
];

const FUNCTIONS = [
  'max(values)',
  'min(values)',
  'sum(values)',
  'unweightedAvg(values)',
  'stdDev(values, MovingFunctions.unweightedAvg(values))',
  'linearWeightedAvg(values)',
  'ewma(values, 0.3)',
  'holt(values, 0.3, params.beta)',
].map((call) => `MovingFunctions.${call}`);
const WINTERS =
  'values.length < 4 ? values.length : MovingFunctions.holtWinters(values, 0.3, 0.1, 0.2, 2, params.mult)';

const common = (random, path) => ({
  buckets_path: path,
  gap_policy: random.sometimes(0.5, GAPS),
  format: random.sometimes(0.2, FORMATS),
});

// Each maker gives a pipeline, and the paths that lead into its result.
const SIBLINGS = [
  (options) => [{ avg_bucket: options }, ['']],
  (options) => [{ sum_bucket: options }, ['']],
  (options) => [{ min_bucket: options }, ['']],
  (options) => [{ max_bucket: options }, ['.value']],
  (options) => [{ stats_bucket: options }, ['.count', '.avg']],
  (options, random) => [{ extended_stats_bucket: { ...options, sigma: random.sometimes(0.5, [1.5]) } }, ['.std_upper']],
  (options, random) => [
    { percentiles_bucket: { ...options, percents: random.sometimes(0.5, [[99.5, 50, 0]]), keyed: random.chance(0.5) } },
    ['.50'],
  ],
];
const OF_SERIES = [
  (options, random) => [
    { derivative: { ...options, unit: random.sometimes(0.5, ['day', '1M', '3ms', 'year', '1w']) } },
    ['', '.normalized_value'],
  ],
  (options) => [{ cumulative_sum: { ...options, gap_policy: undefined } }, ['']],
  (options, random) => [{ serial_diff: { ...options, lag: random.sometimes(0.7, [1, 2, 5]) } }, ['']],
  (options, random) => {
    const source = random.chance(0.2) ? WINTERS : random.pick(FUNCTIONS);
    const script = { source, params: { beta: 0.4, mult: random.chance(0.5) } };
    return [{ moving_fn: { ...options, script, window: random.int(1, 7), shift: random.int(-2, 4) } }, ['']];
  },
  (options, random) => {
    const [model, settings] = random.pick([
      [],
      ['linear'],
      ['ewma', { alpha: 0.6 }],
      ['holt', { beta: 0.5 }],
      ['holt_winters', { period: 2, gamma: 0.5, type: random.pick(['add', 'mult']) }],
    ]);
    return [{ moving_avg: { ...options, model, settings, window: random.int(4, 6), minimize: false } }, ['']];
  },
];
// OpenSearch fails where these meet a bucket without the result that they read, so they are given only sure paths.
const OF_LISTS = [
  (options, random, sure) => {
    const script = { source: 'params.a > 900 ? null : params.a / params.b * params.c', params: { a: 0, c: 3 } };
    const buckets_path = { a: random.pick(sure), b: random.pick(sure) };
    return [{ bucket_script: { ...options, buckets_path, script } }, ['']];
  },
  (options, random, sure) => {
    const script = '!(params._value % 3 < 1)';
    return [{ bucket_selector: { gap_policy: options.gap_policy, buckets_path: random.pick(sure), script } }, []];
  },
  (options, random, sure) => {
    const sort = random.list(0, 2, () => {
      const [path, order] = [random.pick([...sure, '_key']), random.pick(['asc', 'desc'])];
      return random.pick([path, { [path]: order }, { [path]: { order } }]);
    });
    const page = { from: random.sometimes(0.4, [1, 3]), size: sort.length === 0 ? 3 : random.sometimes(0.5, [1, 4]) };
    return [{ bucket_sort: { sort, ...page, gap_policy: options.gap_policy } }, []];
  },
];

/** A bucket aggregation with pipelines in it, and sibling pipelines that read it. Also the paths into the latter. */
function family(random, depth, isTop) {
  const isSeries = random.chance(0.6);
  const lists = isTop ? TOP_LISTS : LISTS;
  const parent = random.pick(isSeries ? SERIES : lists)(random);
  // OpenSearch loses the counts of a descending histogram when an `auto_date_histogram` around it merges buckets.
  const inner = depth > 0 && !parent.auto_date_histogram ? family(random, depth - 1, false) : { aggs: {}, paths: [] };
  const [aggs, sure] = [Object.entries(inner.aggs), ['_count', ...inner.paths]];
  for (const [i, [input, endings]] of random.list(0, 2, () => random.pick(INPUTS)).entries()) {
    aggs.push([`in${i}`, input]);
    sure.push(`in${i}${random.pick(endings)}`);
  }
  const paths = [...sure];
  const isSure = (path) => !path.includes("'");
  for (let i = random.int(0, 3); i > 0; i--) {
    const make = random.pick(isSeries ? [...OF_SERIES, ...OF_LISTS] : OF_LISTS);
    const [pipeline, endings] = make(common(random, random.pick(paths)), random, sure.filter(isSure));
    aggs.push([`p${i}`, { ...pipeline, meta: random.sometimes(0.1, [{ i }]) }]);
    paths.push(...endings.map((ending) => `p${i}${ending}`));
  }
  const result = { aggs: { list: { ...parent, aggs: Object.fromEntries(random.shuffled(aggs)) } }, paths: [] };
  for (let i = random.int(0, 2); i > 0; i--) {
    const [pipeline, endings] = random.pick(SIBLINGS)(common(random, `list>${random.pick(paths)}`), random);
    result.aggs[`s${i}`] = pipeline;
    result.paths.push(`s${i}${random.pick(endings)}`);
  }
  if (parent.composite || random.chance(0.8)) return result;
  const some = { filter: { term: { ok: true } }, aggs: result.aggs };
  return { aggs: { some }, paths: result.paths.map((path) => `some>${path}`) };
}

describe('pipeline aggregations', () => {
  const pair = usePair();
  const index = `${PREFIX}pipelines`;
  const search = (aggs, query = '') => ({ route: `POST /${index}/_search${query}`, body: { size: 0, aggs } });
  const months = (aggs, more = {}) => ({
    list: { date_histogram: { field: 'at', calendar_interval: 'month', ...more }, aggs },
  });
  const stats = { stats: { field: 'm' } };

  beforeAll(async () => {
    const random = new Random(SEED, 'pipelines');
    const properties = Object.fromEntries(Object.entries(TYPES).map(([name, type]) => [name, { type }]));
    await pair.succeed(createIndex(index, { properties }));
    for (const first of [0, 60]) {
      const lines = random.list(60, 60, (i) => [{ index: { _id: first + i } }, doc(random)]);
      await pair.succeed({ route: `POST /${index}/_bulk?refresh`, body: ndjson(lines.flat()) });
    }
  });

  test('random trees', async () => {
    const random = new Random(SEED, 'pipeline trees');
    const calls = random.list(200, 200, () =>
      search(family(random, random.pick([0, 0, 1]), true).aggs, random.pick(['', '?typed_keys'])),
    );
    const answers = await pair.agreeOnAll(calls);
    expect(answers.filter(({ status }) => status === 200).length).toBeGreaterThan(150);
  });

  test.each([{}, { keyed: true, format: 'yyyy-MM' }, { extended_bounds: { max: '2025-02-01' } }])(
    'predictions after %j',
    async (more) => {
      for (const model of ['simple', 'linear', 'ewma', 'holt', 'holt_winters']) {
        const ahead = { moving_avg: { buckets_path: 'stats.sum', model, predict: 4, minimize: false } };
        await pair.succeed(search(months({ stats, ahead, rise: { derivative: { buckets_path: 'ahead' } } }, more)));
      }
    },
  );

  test('bad requests', async () => {
    const count = { buckets_path: '_count' };
    const inMonths = [
      { derivative: {} },
      { derivative: { ...count, colour: 1 } },
      { derivative: { ...count, gap_policy: 'guess' } },
      { derivative: count, aggs: { stats } },
      { derivative: { buckets_path: 'p' } },
      { derivative: { buckets_path: 'nothing' } },
      { derivative: { buckets_path: 'stats>sum' } },
      { derivative: { buckets_path: '' } },
      { cumulative_sum: { ...count, gap_policy: 'skip' } },
      { serial_diff: { ...count, lag: 0 } },
      { moving_fn: { ...count, window: 0, script: '1' } },
      { moving_fn: { ...count, window: 2 } },
      { moving_fn: { ...count, script: '1' } },
      { moving_avg: { ...count, model: 'crystal' } },
      { moving_avg: { ...count, minimize: true } },
      { moving_avg: { ...count, predict: 0 } },
      { moving_avg: { ...count, model: 'ewma', settings: { beta: 1 } } },
      { moving_avg: { ...count, model: 'holt', settings: { alpha: 2 } } },
      { bucket_script: count },
      { bucket_script: { script: '1' } },
      { bucket_selector: count },
      { bucket_selector: { script: 'true' } },
      { bucket_selector: { ...count, script: 'true', format: '0' } },
      { bucket_sort: {} },
      { bucket_sort: { size: 0 } },
      { bucket_sort: { from: -1 } },
      { bucket_sort: { sort: ['_score'] } },
      { bucket_sort: { sort: { _count: 'up' } } },
      { bucket_sort: { sort: ['nothing'] } },
    ];
    const besideMonths = [
      { derivative: { buckets_path: 'list>_count' } },
      { bucket_sort: { size: 1 } },
      { avg_bucket: count },
      { avg_bucket: { buckets_path: 'stats.sum' } },
      { avg_bucket: { buckets_path: 'list>nothing' } },
      { avg_bucket: { buckets_path: "list['a']>_count" } },
      { percentiles_bucket: { buckets_path: 'list>_count', percents: [101] } },
      { extended_stats_bucket: { buckets_path: 'list>_count', sigma: -1 } },
    ];
    // These are found only once there are results, and OpenSearch then names no root cause.
    const late = [
      { derivative: { buckets_path: 'stats.median' } },
      { derivative: { ...count, unit: 'fortnight' } },
      { derivative: { ...count, format: '0.0.0' } },
      { bucket_script: { ...count, script: 'nothing' } },
      { bucket_selector: { ...count, script: { id: 'nothing' } } },
      { moving_fn: { ...count, window: 3, script: 'values[2]' } },
    ];
    const answers = await pair.agreeOnAll([
      ...inMonths.map((p) => search(months({ stats, p }))),
      ...besideMonths.map((p) => search({ ...months({}), stats, p })),
      ...late.map((p) => ({ ...search(months({ stats, p })), ignore: ['root_cause'] })),
      search(months({ p: { derivative: count } }, { min_doc_count: 1 })),
      search({ list: { terms: { field: 'word' }, aggs: { p: { cumulative_sum: count } } } }),
    ]);
    expect(answers.filter(({ body }) => !member(body, 'error'))).toEqual([]);
  });
});
