import { expect, test } from 'vitest';
import { Random } from '../../../test/support/random.ts';
import { gaussian } from '../../../test/support/vector-shapes.ts';
import { Job, runNow } from '../../runtime/job.ts';
import { METRICS, normalize, plainDistance } from '../mapping/fields/vector/values.ts';
import { BuildMemory } from './build-memory.ts';
import { Draft, draftShape } from './draft.ts';
import { EncodedVectors } from './encoded-vectors.ts';
import { productCodeSize, scalarCodeSize, tableBytesFor } from './format.ts';
import { Centroids } from './k-means.ts';
import { scanShape } from './kernel-search.ts';
import { linkLayers } from './link-layers.ts';

// Each kernel beside its plain twin.

const CODED_METRICS = METRICS.slice(0, 3);

function draftOf(vectors, changes = {}) {
  const options = { neighbors: 20, shrink: 1, scaling: 6, efc: 30, maxScanNum: 10_000, ...changes };
  const space = { name: 'v', dimension: vectors[0].length, element: 'float', metric: 'euclidean' };
  const draft = new Draft(draftShape(space, options, vectors.length, false), new Job());
  vectors.forEach((vector, node) => draft.memory.floatsAt(draft.recordOf(node), space.dimension).set(vector));
  draft.search.aim('float');
  return draft;
}

/** Records that the test fills itself, and room for floats beside them. */
function recordsFor(metric, dimension, nodeCount, recordSize, tableBytes = 0) {
  const search = scanShape(metric, dimension, 256, tableBytes);
  const shape = { encoder: { recordSize, ownBytes: 0 }, search, nodeCount, extraBytes: 2000 * dimension };
  const records = new EncodedVectors(shape, new Job());
  const store = (floats) => {
    const address = records.memory.take(4 * floats.length);
    records.memory.floatsAt(address, floats.length).set(floats);
    return address;
  };
  return Object.assign(records, { store });
}

function found({ search }) {
  return Array.from({ length: search.takeFound() }, (_, rank) => [search.nodeAt(rank), search.distanceAt(rank)]);
}

function scan(records, wanted) {
  const { memory, search } = records;
  memory.kernels.startScan(search.address, wanted);
  search.scanRange(0, records.shape.nodeCount);
  const nearest = found(records);
  memory.release();
  return nearest;
}

const byDistance = (a, b) => a[1] - b[1] || a[0] - b[0];
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
/** Small integers, whose distances are exact and often equal. */
const lattice = (random, count, dimension) =>
  random.list(count, count, () => Float32Array.from({ length: dimension }, () => random.int(-9, 9)));

const noise = (random, length) => Float32Array.from({ length }, () => 1 + gaussian(random));

test.each([
  ...['float', 'byte'].flatMap((element) => METRICS.slice(0, 5).map((metric) => [element, metric])),
  ['bit', 'hamming'],
])('a scan keeps the nearest %ss, the first of equals (%s)', (element, metric) => {
  const random = new Random('scan', metric);
  for (let dimension = 1; dimension < 70; dimension++) {
    const [query, ...vectors] = lattice(random, random.int(2, 257), dimension).map((each) =>
      each.with(0, each[0] || 1),
    );
    const wanted = random.int(1, 40);
    const records = recordsFor(metric, dimension, vectors.length, (element === 'float' ? 4 : 1) * dimension);
    const { bytes } = records.memory;
    vectors.forEach((vector, node) =>
      bytes.set(element === 'float' ? new Uint8Array(vector.buffer) : vector, records.recordOf(node)),
    );
    records.search.setQuery(metric === 'cosine' ? normalize(query.slice()) : query);
    records.search.aim(element);
    const expected = vectors.map((vector, node) => [node, plainDistance(metric, query, vector) + 0]).sort(byDistance);
    const rounded = expected.map(([, distance]) => [expect.any(Number), expect.closeTo(distance, 5)]);
    expect(scan(records, wanted)).toEqual((metric === 'cosine' ? rounded : expected).slice(0, wanted));
  }
});

/** The weight of the centre in a query, and what is left of a vector without the centre. */
function centred(metric, centre, query) {
  const residual = (vector, weight = 1) => {
    const length = metric === 'cosine' ? Math.sqrt(dot(vector, vector)) : 1;
    return Array.from(vector, (value, i) => value / length - weight * centre[i]);
  };
  return { residual, weight: metric === 'inner_product' ? dot(query, centre) / dot(centre, centre) : 1 };
}

test.each(
  CODED_METRICS.flatMap((metric) => [
    [8, metric],
    [4, metric],
  ]),
)('codes of %i bits are those of the definition (%s)', (bits, metric) => {
  const random = new Random('codes', metric);
  const quantize = (values, range) => {
    const scale = Math.max(...values.map((value) => Math.abs(Math.fround(value)))) / range;
    const round = range % 1 ? (value) => Math.floor(value) + 0.5 : Math.round;
    return values.map((value) => scale * round(Math.fround(value) / scale));
  };
  for (const dimension of [1, 16, 17, 47, 384, 4096]) {
    const [query, centre, ...vectors] = random.list(3, 30, () => noise(random, dimension));
    if (metric === 'cosine') normalize(centre).forEach((value, i) => (centre[i] = value / 2));
    const records = recordsFor(metric, dimension, vectors.length, scalarCodeSize(`int${bits}`, dimension));
    const { memory, search } = records;
    const centreAt = records.store(centre);
    for (const [node, vector] of vectors.entries()) {
      search.setQuery(vector);
      memory.kernels.encodeScalars(
        METRICS.indexOf(metric),
        search.query,
        centreAt,
        dimension,
        bits,
        records.recordOf(node),
      );
    }
    const { residual, weight } = centred(metric, centre, query);
    const aim = dimension === 1 && metric === 'inner_product' ? [0] : quantize(residual(query, weight), 16_383);
    search.setQuery(query);
    search.aim(`int${bits}`, centreAt);
    const distances = new Map(scan(records, 30));
    for (const [node, vector] of vectors.entries()) {
      const code = quantize(residual(vector), bits === 8 ? 127 : 7.5);
      const bias = metric === 'inner_product' ? -dot(centre, residual(vector)) : dot(code, code) / 2;
      expect(Math.abs(distances.get(node) - (weight * bias - dot(aim, code)))).toBeLessThan(
        1e-5 * (1 + dot(code, code)),
      );
    }
  }
});

test.each(CODED_METRICS)('product codes are measured as the vectors that they stand for (%s)', (metric) => {
  const random = new Random('product', metric);
  for (const [dimension, fragments] of [
    [1, 1],
    [7, 7],
    [23, 5],
    [64, 11],
  ]) {
    const [query, centre, ...coarse] = random.list(5, 5, () => noise(random, dimension));
    const codebook = noise(random, 256 * dimension);
    const records = recordsFor(metric, dimension, 20, productCodeSize(fragments), tableBytesFor(fragments, 3));
    const { memory, search } = records;
    const { residual, weight } = centred(metric, centre, query);
    const expected = Array.from({ length: 20 }, (_, node) => {
      const [[scale, bias], centroid, at] = [noise(random, 2), random.int(0, 2), records.recordOf(node)];
      const words = random.list(fragments, fragments, () => random.int(0, 255));
      memory.bytes.set([...new Uint8Array(Float32Array.of(scale, bias).buffer), centroid, 0, ...words], at);
      const vector = coarse[centroid].map(
        (value, i) => value + scale * codebook[256 * i + words[Math.floor((i * fragments) / dimension)]],
      );
      return [node, expect.closeTo(weight * bias - dot(residual(query, weight), vector), 2)];
    });
    search.setQuery(query);
    search.aim('product', records.store(centre), fragments);
    memory.kernels.tabulateRows(search.address, records.store(codebook), 0, dimension);
    memory.kernels.tabulateCoarse(search.address, records.store(coarse.flatMap((each) => [...each])), 0, 3);
    expect(scan(records, 20).sort((a, b) => a[0] - b[0])).toEqual(expected);
  }
});

test.each([
  [1, 3],
  [5, 1],
  [16, 9],
  [37, 20],
])('k-means ends with %i centroids of %i dimensions that are the means of their points', (count, length) => {
  const random = new Random('k-means', count);
  const points = random.list(90, 90, () => noise(random, length));
  const memory = new BuildMemory(1e5, new Job());
  const [address, stride] = [memory.take(90 * 4 * length), 4 * length];
  memory.floatsAt(address, 90 * length).set(points.flatMap((point) => [...point]));
  const trained = new Centroids(memory, count, length);
  runNow(trained.train({ address, stride, count: 90 }, 100, new Job()));
  const centroids = Array.from({ length: count }, (_, c) =>
    Float32Array.from({ length }, (_value, i) => trained.valueOf(c, i)),
  );
  const owners = points.map(
    (point) => centroids.map((each, c) => [c, plainDistance('euclidean', point, each)]).sort(byDistance)[0][0],
  );
  expect(points.map((_, i) => trained.nearestTo(address + i * stride))).toEqual(owners);
  for (const [c, centroid] of centroids.entries()) {
    const own = points.filter((_, i) => owners[i] === c);
    expect(centroid[0]).toBeCloseTo(own.reduce((sum, point) => sum + point[0], 0) / own.length, 4);
  }
  memory.release();
});

test('the members of a layer are those that stored graphs have', () => {
  const { kernels } = draftOf([Float32Array.of(1)]).memory;
  const random = new Random('members');
  for (let run = 0; run < 2000; run++) {
    const [member, layer, scaling] = [random.int(0, 90_000), random.int(1, 23), random.int(2, 128)];
    const mixed = Math.imul(member + (layer << 24), 0x9e3779b1);
    const place = ((Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 16) * scaling) >>> 16;
    expect(kernels.memberBelow(member, layer, scaling)).toBe(member * scaling + place);
  }
});

const linksOf = (layer, member) => Array.from({ length: layer.linkCount(member) }, (_, i) => layer.link(member, i));

function plainWalk(draft, distanceTo, ef, isAccepted, leastShare) {
  let entrances = [0];
  for (let layer = draft.layers.length - 1; ; layer--) {
    const visited = new Set();
    const frontier = [];
    const best = [];
    let wanted = layer === 0 ? ef : Math.floor(ef / 8) + 1;
    const reach = (members, sourceDistance) => {
      for (const member of members.filter((member) => !visited.has(member))) {
        visited.add(member);
        const entry = [member, distanceTo(draft.nodeOf(member, layer))];
        if (best.length === wanted && byDistance(entry, best.at(-1)) > 0) continue;
        frontier.push(entry);
        if (layer === 0 && !isAccepted(member)) continue;
        if (layer === 0 && entry[1] === sourceDistance) wanted++;
        best.push(entry);
        best.sort(byDistance).splice(wanted);
      }
    };
    let hasLooked = false;
    const hop = (links) => {
      const bridges = links.filter((member) => !isAccepted(member) && !visited.has(member));
      const behind = bridges.flatMap((bridge) => linksOf(draft.layers[0], bridge));
      if (!hasLooked && behind.filter(isAccepted).length < leastShare * behind.length) leastShare = 0;
      hasLooked = true;
      if (leastShare === 0) return links;
      const isNew = (member) => isAccepted(member) && !visited.has(member);
      const reached = new Set(links.filter(isNew));
      for (const bridge of bridges) {
        if (reached.size >= 20) break;
        visited.add(bridge);
        for (const member of linksOf(draft.layers[0], bridge).filter(isNew)) reached.add(member);
      }
      return [...reached];
    };
    reach(entrances, NaN);
    for (let next; (next = frontier.sort(byDistance).shift());) {
      if (best.length === wanted && byDistance(next, best.at(-1)) > 0) break;
      const links = linksOf(draft.layers[layer], next[0]);
      reach(layer === 0 && leastShare > 0 ? hop(links) : links, next[1]);
    }
    if (layer === 0) return best;
    entrances = best.map(([member]) => draft.memberBelow(member, layer));
  }
}

test('a walk finds what a plain one does, with and without a filter and hops', () => {
  const random = new Random('walk');
  const vectors = lattice(random, 1500, 12);
  const draft = draftOf(vectors);
  runNow(linkLayers(draft));
  const { memory, search } = draft;
  const bits = memory.take(vectors.length / 8);
  for (const query of lattice(random, 60, 12)) {
    const [ef, share] = [random.int(1, 30), random.pick([1, 0.5, 0.25, 0.05])];
    const leastShare = share < 1 ? random.pick([0, 0.125, 0.25]) : 0;
    const accepted = vectors.map(() => random.chance(share));
    memory.bytes.fill(0, bits, bits + 200);
    accepted.forEach((yes, node) => (memory.bytes[bits + (node >> 3)] |= yes << (node & 7)));
    search.setQuery(query);
    search.aim('float');
    memory.kernels.startWalk(search.address, ef, 10_000, 0, share < 1 ? bits : 0, leastShare);
    while (memory.kernels.continueWalk(search.address, random.int(1, 9)) !== 0);
    const distanceTo = (node) => plainDistance('euclidean', query, vectors[node]);
    expect(found(draft)).toEqual(plainWalk(draft, distanceTo, ef, (node) => accepted[node], leastShare));
  }
});

test.each([0.5, 1, 1.5])('linking keeps the links that plain pruning does (shrink %d)', (shrink) => {
  const vectors = lattice(new Random('link'), 300, 30);
  const draft = draftOf(vectors, { scaling: 0 });
  const between = (a, b) => plainDistance('euclidean', vectors[a], vectors[b]);
  const prune = (member, candidates, wanted) => {
    const kept = [];
    for (const [other, distance] of candidates.map((other) => [other, between(member, other)]).sort(byDistance)) {
      const factor = (rank) => (rank + 1 < wanted >> 1 ? Math.min(shrink, 1) : shrink) ** 2;
      const isRedundant = kept.some((near, rank) => between(near, other) < factor(rank) * distance);
      if (other !== member && kept.length < wanted && !isRedundant) kept.push(other);
    }
    return kept;
  };
  const links = vectors.map(() => []);
  const add = (from, to) => {
    links[from].push(to);
    if (links[from].length > 20) links[from] = prune(from, links[from], 20);
  };
  for (const member of vectors.keys()) {
    runNow(draft.walkTo(member, 0));
    const candidates = found(draft).map(([node]) => node);
    for (const other of prune(member, candidates, 10)) {
      add(member, other);
      add(other, member);
    }
    runNow(draft.walkTo(member, 0));
    draft.memory.kernels.linkMember(draft.search.address, member, 10, shrink ** 2 - 1);
  }
  expect(links.map((_, member) => linksOf(draft.layers[0], member))).toEqual(links);
});
