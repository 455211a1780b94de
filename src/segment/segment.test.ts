import { describe, expect, it } from 'vitest';
import { bufferOf, folder, openSegment, restlessJob, runTask, schemaOf } from '../../test/support/index-fixture.ts';
import { keptLength } from '../../test/support/plain-search.ts';
import { Random } from '../../test/support/random.ts';
import { hashBytes } from '../codec/hash.ts';
import { rangeOf } from '../common/bytes.ts';
import { toLong } from '../common/long.ts';
import { WriteBuffer } from '../index/buffer/write-buffer.ts';
import { readSource } from '../index/stored-document.ts';
import { stringifyJson } from '../json/stringify.ts';
import { UNMETERED } from '../runtime/memory.ts';
import { ColumnCursor } from './column.ts';
import { DocOrder } from './doc-order.ts';
import { WINDOW_SIZE } from './format.ts';
import { LENGTH_BY_NORM, NO_NORM } from './norms.ts';
import { Freqs } from './postings.ts';
import { segmentAsInput } from './segment-input.ts';
import { writeSegment } from './write-segment.ts';

const KEYWORDS = ['tag', 'unique'];
const LONGS = ['minute', 'wide', 'small'];
const FLOATS = ['double', 'float'];
const schema = schemaOf(
  {
    text: { type: 'text', analyzer: 'whitespace', position_increment_gap: 100 },
    vector: { type: 'vector', dimension: 3 },
    ...Object.fromEntries([...KEYWORDS.map((name) => [name, { type: 'keyword' }])]),
    ...Object.fromEntries([...LONGS.map((name) => [name, { type: 'long' }])]),
    ...Object.fromEntries([...FLOATS.map((name) => [name, { type: name }])]),
  },
  { 'index.vector': true },
);
/** So many documents include one whose source and frequency outgrow a page and 16 bits. */
const WITH_HUGE_DOC = 129;
const WORDS = Array.from({ length: 400 }, (_, i) => `${['w', 'é', '\uffee', '😀'][i % 4]}${i}`);

/** Documents whose fields are each absent, sparse, full or multi-valued throughout. Each has its `id`. */
function randomDocs(random, count, firstId = 0) {
  const makers = {
    text: () => random.list(0, random.chance(0.02) ? 200 : 6, () => random.pickSkewed(WORDS)).join(' '),
    tag: () => (random.chance(0.002) ? `${random.int(0, 9)}`.padStart(32_766, 'k') : random.pickSkewed(['', ...WORDS])),
    wide: () => random.pick([-(2n ** 63n), 2n ** 63n - 4n, 2n ** 53n - 2n, 2n ** 60n, 0n]) + BigInt(random.int(0, 3)),
    small: () => random.int(-3, random.pick([3, 2 ** 31])),
    double: () => random.pick([-0, 0, 1, 0.1, 1e300, -5e-324, 2 ** 60]),
    float: () => Math.fround(random.fraction() - 0.5),
  };
  const shapes = Object.keys(makers).map(() =>
    random.pick([
      [0, 0],
      [-20, 1],
      [1, 1],
      [1, 1],
      [0, 4],
      [0, 4],
    ]),
  );
  return random.list(count, count, (i) => {
    const doc = { id: firstId + i, unique: [`u${random.int(0, 1e9)}`], minute: [1.6e12 + 60_000 * random.int(0, 999)] };
    for (const [at, [name, make]] of Object.entries(makers).entries()) doc[name] = random.list(...shapes[at], make);
    if (random.chance(0.5)) doc.vector = random.list(3, 3, () => random.int(1, 99) / 4);
    if (i === 5 && count === WITH_HUGE_DOC) doc.text = ['w0 '.repeat(70_000).trim(), 'é1 w0'];
    return doc;
  });
}

const sourceOf = (doc) =>
  stringifyJson({ ...doc, double: doc.double?.map((value) => (Object.is(value, -0) ? '-0.0' : value)) });
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const ascending = (a, b) => (a < b ? -1 : a > b ? 1 : Number(Object.is(b, -0)) - Number(Object.is(a, -0)));
const spell = (values) => values.map((value) => (Object.is(value, -0) ? '-0' : String(value))).join();

/** What a segment of these documents must hold, worked out from the documents alone. */
function expectedContents(docs) {
  const contents = {
    sources: docs.map(sourceOf),
    vectors: docs.flatMap(({ vector }, doc) => (vector ? [`${doc}:${vector}`] : [])),
  };
  const invert = (name, termsOf) => {
    const postings = new Map();
    const perDoc = docs.map(termsOf);
    for (const [doc, terms] of perDoc.entries()) {
      for (const [term, position] of terms) {
        if (!postings.has(term)) postings.set(term, []);
        postings.get(term).push(position === undefined ? doc : `${doc}@${position}`);
      }
    }
    contents[`${name} postings`] = [...postings.keys()].sort(byBytes).map((term) => `${term}=${postings.get(term)}`);
    contents[`${name} counts`] = [perDoc.filter((terms) => terms.length > 0).length, perDoc.flat().length];
    return perDoc;
  };
  const tokens = invert('text', ({ text }) => {
    let next = -100;
    return text.flatMap(
      (value) => (
        (next += 100),
        value
          .split(' ')
          .filter(Boolean)
          .map((word) => [word, next++])
      ),
    );
  });
  contents.lengths = docs.map(({ text }, doc) => (text.length > 0 ? keptLength(tokens[doc].length) : undefined));
  for (const name of ['_id', ...KEYWORDS]) {
    const termsOf = (doc) => (name === '_id' ? [`${doc.id}`] : [...new Set(doc[name])].sort(byBytes));
    invert(name, (doc) => termsOf(doc).map((term) => [term]));
    contents[name] = docs.map((doc) => spell(termsOf(doc)));
  }
  for (const name of [...LONGS, ...FLOATS]) contents[name] = docs.map((doc) => spell(doc[name].toSorted(ascending)));
  return contents;
}

function readPostings(terms) {
  const lines = [];
  for (const cursor = terms?.cursor(); cursor?.next();) {
    const postings = cursor.postings();
    const entries = [];
    for (let block = 0; block < postings.blockCount; block++) {
      for (let i = 0, first = 0, count = postings.decode(block, Freqs.Each); i < count; first += postings.freqs[i++]) {
        if (!postings.hasPositions) {
          entries.push(postings.docs[i]);
          continue;
        }
        const gaps = new Int32Array(postings.freqs[i]);
        postings.readPositionGaps(first, gaps.length, gaps, 0);
        let position = 0;
        for (const gap of gaps) entries.push(`${postings.docs[i]}@${(position += gap)}`);
      }
    }
    lines.push(`${cursor.text()}=${entries}`);
  }
  return lines;
}

/** Reads a column in batches of every density, and some of it value by value. */
function readColumn(segment, name, random) {
  const { column, terms } = segment.fields.get(name) ?? {};
  const found = Array.from({ length: segment.docCount }, () => []);
  const cursor = new ColumnCursor(UNMETERED);
  for (let first = 0; column && first < segment.docCount; first += WINDOW_SIZE) {
    const share = random.pick([0, 0.02, 0.5]);
    const batches = [[], []];
    for (let doc = first; doc < Math.min(first + WINDOW_SIZE, segment.docCount); doc++)
      batches[Number(random.chance(share))].push(doc);
    for (const docs of batches) {
      const { count, values, residuals, rows } = cursor.read(column, Int32Array.from(docs), docs.length);
      for (let i = 0; i < count; i++)
        found[docs[rows ? rows[i] : i]].push(LONGS.includes(name) ? toLong(values[i], residuals?.[i] ?? 0) : values[i]);
    }
    const doc = random.pick(batches.flat());
    const exactly = LONGS.includes(name) ? BigInt : Number;
    expect(column.valuesOf(doc).map((value) => exactly(value))).toEqual(found[doc].map((value) => exactly(value)));
  }
  return found.map((values) => spell(terms ? values.map((ordinal) => terms.textOf(ordinal)) : values));
}

function expectToHold(segment, docs, random) {
  const { norms } = segment.fields.get('text') ?? {};
  const { vectors, vectorDocs } = segment.fields.get('vector') ?? {};
  const { bytes, view } = segment.arena;
  const found = {
    sources: docs.map((_, doc) => readSource(segment, doc).toString()),
    lengths: docs.map((_, doc) => {
      const norm = norms ? bytes[norms.pin(doc)] : NO_NORM;
      return norm === NO_NORM ? undefined : LENGTH_BY_NORM[norm];
    }),
    vectors: Array.from({ length: vectors?.count ?? 0 }, (_, at) => {
      return `${vectorDocs.int(at)}:${[0, 4, 8].map((offset) => view.getFloat32(vectors.pin(at) + offset, true))}`;
    }),
  };
  for (const name of ['text', '_id', ...KEYWORDS]) {
    const terms = segment.terms(name);
    found[`${name} postings`] = readPostings(terms);
    found[`${name} counts`] = [terms?.info.docCount ?? 0, terms?.info.tokenCount ?? 0];
  }
  for (const name of ['_id', ...KEYWORDS, ...LONGS, ...FLOATS]) found[name] = readColumn(segment, name, random);
  expect(segment.docCount).toBe(docs.length);
  for (const [name, expected] of Object.entries(expectedContents(docs))) {
    const at = expected.findIndex((value, i) => value !== found[name][i]);
    expect([found[name].length, found[name][at]], `${name} at ${at}`).toEqual([expected.length, expected[at]]);
  }
  const findId = (id) => segment.findId(id, 0, id.length, hashBytes(id, 0, id.length));
  expect(
    docs.filter(({ id }, doc) => findId(Buffer.from(`${id}`)) !== doc || findId(Buffer.from(`${id}x`)) !== -1),
  ).toEqual([]);
  for (const [name, min, max] of segment.entry.ranges.filter(([name]) => name in docs[0])) {
    const values = docs.flatMap((doc) => doc[name].map(Number));
    expect([min + 0, max + 0]).toEqual([Math.min(...values) + 0, Math.max(...values) + 0]);
  }
}

const write = async (inputs, order) => openSegment(await runTask(writeSegment(folder, inputs, order, restlessJob())));
const buffered = (docs) => bufferOf(schema, docs.map(sourceOf), docs[0].id);
const flush = (buffer) => write([buffer], buffer.flushOrder());

/** Cuts the inputs into blocks, drops some and perhaps shuffles the rest. */
function randomOrder(random, inputs, { shuffles, dropped, longest }) {
  const blocks = [];
  for (const [input, { length }] of inputs.entries()) {
    for (let from = 0, to; from < length; from = to) {
      to = Math.min(length, from + random.int(1, longest));
      if (blocks.length === 0 || !random.chance(dropped)) blocks.push([input, from, to]);
    }
  }
  const order = new DocOrder(
    inputs.map(({ length }) => length),
    UNMETERED,
  );
  const docs = (shuffles ? random.shuffled(blocks) : blocks).flatMap(([input, from, to]) => {
    order.append(input, from, to);
    return inputs[input].slice(from, to);
  });
  return { order, docs };
}

describe('a segment', () => {
  it.each([1, 2, 33, 128, WITH_HUGE_DOC, 2048, 4200])('holds %d flushed documents', async (count) => {
    const random = new Random('flush', count);
    const docs = randomDocs(random, count);
    expectToHold(await flush(buffered(docs)), docs, random);
  });

  describe.each([
    { shuffles: false, dropped: 0, longest: 5000 },
    { shuffles: false, dropped: 0.3, longest: 3 },
    { shuffles: false, dropped: 1, longest: 1 },
    { shuffles: true, dropped: 0, longest: 4 },
    { shuffles: true, dropped: 0.2, longest: 600 },
  ])('written in the order %j', (plan) => {
    const random = new Random('order', JSON.stringify(plan));
    const inputs = [2100, 1, WITH_HUGE_DOC].map((count, i) => randomDocs(random, count, 10_000 * i));

    it('holds a buffer', async () => {
      const { order, docs } = randomOrder(random, [inputs[0]], plan);
      expectToHold(await write([buffered(inputs[0])], order), docs, random);
    });

    it('holds merged segments', async () => {
      const segments = [];
      for (const docs of inputs) segments.push(segmentAsInput(await flush(buffered(docs)), UNMETERED));
      const { order, docs } = randomOrder(random, inputs, plan);
      expectToHold(await write(segments, order), docs, random);
    });
  });

  it.each([
    [16, 0, ''],
    [17, 1, ''],
    [2048, 1, ''],
    [2049, 2, ''],
    [2200, 2, 'p'.repeat(600)],
  ])('finds each of %d terms, and the gaps between them, in a tree of height %d', async (count, height, prefix) => {
    const random = new Random('terms', count);
    const terms = Array.from({ length: count }, (_, i) => prefix + (7 * i).toString(5)).sort();
    const dictionary = (await flush(bufferOf(schema, [{ tag: random.shuffled(terms) }]))).terms('tag');
    expect(dictionary.info.root.height).toBe(height);
    const cursor = dictionary.cursor();
    const seek = (term) => `${cursor.seekExact(Buffer.from(term), 0, term.length)} ${cursor.ordinal}`;
    const isWrong = (ordinal) =>
      seek(terms[ordinal]) !== `true ${ordinal}` ||
      seek(`${terms[ordinal]}!`) !== `false ${ordinal + 1}` ||
      dictionary.textOf(ordinal) !== terms[ordinal];
    expect(random.shuffled([...terms.keys()]).filter(isWrong)).toEqual([]);
    expect([seek(''), seek('z')]).toEqual(['false 0', `false ${count}`]);
  });

  it.each([2n ** 60n, 2n ** 60n + 1n])('gives back the version %d exactly', async (version) => {
    const buffer = new WriteBuffer();
    buffer.begin(rangeOf('{}'));
    buffer.accept(rangeOf('id'), undefined, { version, seqNo: 0 });
    expect(String((await flush(buffer)).numberOf('_version', 0))).toBe(String(version));
  });
});
