import type { Random } from './random.ts';

// Random documents and queries, and a plain loop with textbook BM25 that says what the queries must find.

export const PROPERTIES = {
  title: { type: 'text' },
  body: { type: 'text' },
  tag: { type: 'keyword' },
  flag: { type: 'boolean' },
  serial: { type: 'long' },
  count: { type: 'integer' },
  wide: { type: 'long' },
  price: { type: 'double' },
};

const WORDS = Array.from({ length: 60 }, (_, i) => `w${i}`);
const TAGS = Array.from({ length: 50 }, (_, i) => `${['t', 'é'][i % 2]}${i}`);
const TEXTS = ['title', 'body'];
const [K1, B] = [1.2, 0.75];

const wordsOf = (random: Random, least, most) => random.list(least, most, () => random.pickSkewed(WORDS)).join(' ');

export const VALUE_MAKERS = {
  title: (random) => random.pickSkewed(WORDS),
  tag: (random) => random.pickSkewed(TAGS),
  flag: (random) => random.chance(0.2),
  serial: (random) => random.int(0, 7000),
  count: (random) => random.int(-20, 20),
  wide: (random) => random.pick([-(2n ** 62n), 2n ** 53n, 2n ** 62n]) + BigInt(random.int(-2, 2)),
  price: (random) => random.int(-40, 400) / 8,
};

/** Every field is an array. `serial` ascends, so that whole windows are inside or outside a range. */
export function randomDocument(random: Random, serial: number) {
  const values = (field, least, most) => random.list(least, most, () => VALUE_MAKERS[field](random));
  return {
    title: random.list(0, 2, () => wordsOf(random, 0, 4)),
    body: [wordsOf(random, 1, random.chance(0.03) ? 150 : 10)],
    tag: values('tag', 0, 2),
    flag: values('flag', 0, 1),
    serial: [serial],
    count: values('count', serial % 3000 < 2500 ? 0 : -30, 4),
    wide: values('wide', 0, 2),
    price: values('price', 1, 1),
  };
}

export function randomQuery(random: Random, depth = 3) {
  const boost = random.sometimes(0.3, [0, 0.5, 3]);
  const inner = (least, most) => random.list(least, most, () => randomQuery(random, depth - 1));
  const field = random.pick(Object.keys(VALUE_MAKERS));
  const value = () => VALUE_MAKERS[field](random);
  const text = { query: wordsOf(random, 1, 5), operator: random.sometimes(0.2, ['and']), boost };
  const match = () => ({
    match: {
      [random.pick(TEXTS)]: { ...text, minimum_should_match: text.operator ? undefined : random.sometimes(0.2, [1]) },
    },
  });
  const bool = () => {
    const should = inner(0, 4);
    const minimum = should.length > 0 ? random.maybe(0.3, () => random.int(1, should.length)) : undefined;
    const [must, filter, must_not] = [inner(-1, 2), inner(-2, 1), inner(-2, 2)];
    return { bool: { must, filter, must_not, should, minimum_should_match: minimum, boost } };
  };
  const compounds = [
    bool,
    bool,
    bool,
    () => ({ dis_max: { queries: inner(1, 3), tie_breaker: random.pick([0, 0.3, 1]), boost } }),
    () => ({ constant_score: { filter: inner(1, 1)[0], boost } }),
    () => {
      const [positive, negative] = inner(2, 2);
      return random.chance(0.5)
        ? { boosting: { positive, negative, negative_boost: random.pick([0.25, 2]), boost } }
        : { function_score: { query: positive, functions: [{ filter: negative, weight: 4 }], boost } };
    },
  ];
  const range = () => {
    const [low, high] = [value(), value()].sort((a, b) => (a < b ? -1 : 1));
    const bounds = { [random.pick(['gt', 'gte'])]: low, [random.pick(['lt', 'lte'])]: random.sometimes(0.7, [high]) };
    return { range: { [field]: { ...bounds, boost } } };
  };
  const type = random.pick(['best_fields', 'most_fields', 'phrase']);
  const leaves = [
    match,
    match,
    match,
    range,
    range,
    () => ({ match_phrase: { [random.pick(TEXTS)]: { query: wordsOf(random, 2, 3), boost } } }),
    () => ({ multi_match: { query: wordsOf(random, 1, 3), fields: ['title^2', 'body'], type, boost } }),
    () => ({ term: { [field]: { value: value(), boost } } }),
    () => ({
      terms: { [field]: field === 'flag' ? [true, false] : random.list(0, random.pick([4, 60]), value), boost },
    }),
    () => ({ prefix: { [random.pick(['title', 'tag'])]: { value: random.pick(['w', 'w1', 't', 'é2']), boost } } }),
    () => {
      const terms = wordsOf(random, 1, 5).split(' ');
      return { terms_set: { body: { terms, minimum_should_match_field: 'count', boost } } };
    },
    () => ({ exists: { field, boost } }),
    () => ({ ids: { values: random.list(0, 40, () => `${random.int(0, 7000)}`), boost } }),
    () => (random.chance(0.7) ? { match_all: { boost } } : { match_none: {} }),
  ];
  return random.pick(depth > 0 && random.chance(0.6) ? compounds : leaves)();
}

/** The length that Lucene remembers of a field: what exceeds 24 keeps its four leading bits. */
export function keptLength(length: number): number {
  if (length < 24) return length;
  const bits = (length - 24).toString(2);
  return 24 + parseInt(bits.slice(0, 4).padEnd(bits.length, '0'), 2);
}

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const matching = (scores) => scores.filter((score) => score !== undefined);

/** Returns a function that gives each document's score for a query, or undefined where it does not match. */
export function plainScorer(docs) {
  const tokens = {
    title: docs.map(({ title }) => title.map((value) => value.split(' ').filter(Boolean))),
    body: docs.map(({ body }) => body.map((value) => value.split(' '))),
    flag: docs.map(({ flag }) => [flag]),
  };
  const constant = (test) => docs.map((doc, id) => (test(doc, id) ? 1 : undefined));
  const anyValue = (field, test) =>
    constant((doc, id) =>
      field in tokens ? tokens[field][id].some((words) => words.some(test)) : doc[field].some(test),
    );
  const across = (lists, combine) => docs.map((_, id) => combine(lists.map((scores) => scores[id])));
  const times = (factor, scores) => scores.map((score) => score && score * factor);
  const bestOf = (lists, tieBreaker) =>
    across(lists, (all) => {
      const scores = matching(all);
      const best = Math.max(...scores);
      return scores.length === 0 ? undefined : best + tieBreaker * (sum(scores) - best);
    });

  const phrases = new Map();
  function phrase(field, words) {
    const key = `${field} ${words}`;
    if (phrases.has(key)) return phrases.get(key);
    const lengths = tokens[field].map((values) => sum(values.map(({ length }) => length)));
    const docCount = lengths.filter(Boolean).length;
    const averageLength = sum(lengths) / docCount;
    const docFreqs = words.map((word) => matching(anyValue(field, (each) => each === word)).length);
    const idf = sum(docFreqs.map((docFreq) => Math.log(1 + (docCount - docFreq + 0.5) / (docFreq + 0.5))));
    const scores = tokens[field].map((values, id) => {
      let freq = 0;
      for (const value of values)
        for (let at = 0; at < value.length; at++) if (words.every((word, i) => value[at + i] === word)) freq++;
      if (freq === 0) return undefined;
      return (idf * freq * (K1 + 1)) / (freq + K1 * (1 - B + (B * keptLength(lengths[id])) / averageLength));
    });
    phrases.set(key, scores);
    return scores;
  }

  const match = (field, { query, operator }) =>
    across(
      query.split(' ').map((word) => phrase(field, [word])),
      (all) => (matching(all).length >= (operator ? all.length : 1) ? sum(matching(all)) : undefined),
    );

  function bool({ must, filter, should, must_not: mustNot, minimum_should_match: minimum = 0 }) {
    if (must.length + filter.length + should.length + mustNot.length === 0) return constant(() => true);
    const needed = must.length + filter.length === 0 && should.length > 0 ? Math.max(1, minimum) : minimum;
    const groups = [must, filter, should, mustNot].map((queries) => across(queries.map(score), matching));
    return across(groups, ([musts, filters, shoulds, banned]) =>
      musts.length + filters.length === must.length + filter.length && shoulds.length >= needed && banned.length === 0
        ? sum(musts) + sum(shoulds)
        : undefined,
    );
  }

  const onField = {
    match,
    match_phrase: (field, { query }) => phrase(field, query.split(' ')),
    term: (field, { value }) => (field in tokens ? phrase(field, [value]) : anyValue(field, (each) => each === value)),
    prefix: (field, { value }) => anyValue(field, (each) => each.startsWith(value)),
    terms_set: (field, { terms }) =>
      across(
        terms.map((term) => phrase(field, [term])),
        matching,
      ).map((scores, id) => (scores.length >= Math.max(1, Math.min(...docs[id].count)) ? sum(scores) : undefined)),
    range: (field, { gt, gte, lt, lte }) =>
      anyValue(field, (value) => !(value <= gt || value < gte || value >= lt || value > lte)),
  };
  const scaledWhere = (query, filter, factor) =>
    across([score(query), score(filter)], ([own, other]) => (other === undefined ? own : own && own * factor));
  const others = {
    bool,
    boosting: ({ positive, negative, negative_boost }) => scaledWhere(positive, negative, negative_boost),
    function_score: ({ query, functions: [{ filter, weight }] }) => scaledWhere(query, filter, weight),
    constant_score: ({ filter }) => score(filter).map((each) => (each === undefined ? undefined : 1)),
    dis_max: ({ queries, tie_breaker }) => bestOf(queries.map(score), tie_breaker),
    exists: ({ field }) => constant((doc) => doc[field].length > 0),
    ids: ({ values }) => constant((_, id) => values.includes(`${id}`)),
    match_all: () => constant(() => true),
    match_none: () => constant(() => false),
    multi_match({ query, type }) {
      const [title, body] = TEXTS.map((field) =>
        onField[type === 'phrase' ? 'match_phrase' : 'match'](field, { query }),
      );
      return bestOf([times(2, title), body], type === 'most_fields' ? 1 : 0);
    },
    terms(body) {
      const [[field, values]] = Object.entries(body);
      return anyValue(field, (value) => values.includes(value));
    },
  };

  function score(query) {
    const [[type, body]] = Object.entries(query);
    if (type in others) return times(body.boost ?? 1, others[type](body));
    const [[field, options]] = Object.entries(body);
    return times(options.boost ?? 1, onField[type](field, options));
  }
  return score;
}
