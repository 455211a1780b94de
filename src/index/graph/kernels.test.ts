import { expect, test } from 'vitest';
import { Random } from '../../../test/support/random.ts';
import { gaussian } from '../../../test/support/vector-shapes.ts';
import { Job, runNow } from '../../runtime/job.ts';
import { METRICS, normalize, plainDistance } from '../mapping/fields/vector-values.ts';
import { Draft } from './draft.ts';
import { linkLayers } from './link-layers.ts';

// Each kernel beside its plain twin.

function draftOf(vectors, metric, coded, changes = {}) {
  const options = { neighbors: 20, shrink: 1, scaling: 6, efc: 30, maxScanNum: 10_000, ...changes };
  const dimension = vectors[0].length;
  const draft = new Draft(
    { space: { name: 'v', dimension, metric }, options, nodeCount: vectors.length, coded },
    new Job(),
  );
  if (!coded) vectors.forEach((vector, node) => draft.memory.floatsAt(draft.recordOf(node), dimension).set(vector));
  draft.memory.kernels.aimSearch(draft.search.address, draft.search.query, 0);
  return draft;
}

function found({ search }) {
  return Array.from({ length: search.takeFound() }, (_, rank) => [search.nodeAt(rank), search.distanceAt(rank)]);
}

function scan(draft, query, centre, wanted) {
  const { memory, search } = draft;
  memory.floatsAt(search.query, query.length).set(query);
  memory.kernels.aimSearch(search.address, search.query, centre);
  memory.kernels.startScan(search.address, wanted);
  search.scanRange(0, draft.shape.nodeCount);
  return found(draft);
}

const byDistance = (a, b) => a[1] - b[1] || a[0] - b[0];
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
/** Small integers, whose distances are exact and often equal. */
const lattice = (random, count, dimension) =>
  random.list(count, count, () => Float32Array.from({ length: dimension }, () => random.int(-9, 9)));

test.each(['euclidean', 'inner_product'])('a scan keeps the nearest floats, the first of equals (%s)', (metric) => {
  const random = new Random('scan', metric);
  for (let dimension = 1; dimension < 70; dimension++) {
    const [query, ...vectors] = lattice(random, random.int(2, 257), dimension);
    const wanted = random.int(1, 40);
    const expected = vectors.map((vector, node) => [node, plainDistance(metric, query, vector) + 0]).sort(byDistance);
    const draft = draftOf(vectors, metric, false);
    expect(scan(draft, query, 0, wanted)).toEqual(expected.slice(0, wanted));
    draft.memory.release();
  }
});

test.each(METRICS)('codes and their distances are those of the definition (%s)', (metric) => {
  const random = new Random('codes', metric);
  const quantize = (values, range) => {
    const scale = Math.max(...values.map(Math.abs)) / range;
    return values.map((value) => scale * Math.round(value / scale));
  };
  for (const dimension of [16, 17, 47, 384, 4096]) {
    const [query, centre, ...vectors] = random.list(3, 30, () =>
      Float32Array.from({ length: dimension }, () => 1 + gaussian(random)),
    );
    const draft = draftOf(vectors, metric, true);
    const { memory, search } = draft;
    if (metric === 'cosine') normalize(centre);
    memory.floatsAt(draft.centre, dimension).set(centre);
    for (const [node, vector] of vectors.entries()) {
      memory.floatsAt(search.query, dimension).set(vector);
      memory.kernels.encodeVector(METRICS.indexOf(metric), search.query, draft.centre, dimension, draft.recordOf(node));
    }
    const residual = (vector, weight) => {
      const length = metric === 'cosine' ? Math.sqrt(dot(vector, vector)) : 1;
      return Array.from(vector, (value, i) => value / length - weight * centre[i]);
    };
    const weight = metric === 'inner_product' ? dot(query, centre) / dot(centre, centre) : 1;
    const aim = quantize(residual(query, weight), 16_383);
    const distances = new Map(scan(draft, query, draft.centre, 30));
    for (const [node, vector] of vectors.entries()) {
      const code = quantize(residual(vector, 1), 127);
      const bias = metric === 'inner_product' ? -dot(centre, residual(vector, 1)) : dot(code, code) / 2;
      expect(Math.abs(distances.get(node) - (weight * bias - dot(aim, code)))).toBeLessThan(1e-5 * dot(code, code));
    }
    memory.release();
  }
});

test('the members of a layer are those that stored graphs have', () => {
  const { kernels } = draftOf([Float32Array.of(1)], 'euclidean', false).memory;
  const random = new Random('members');
  for (let run = 0; run < 2000; run++) {
    const [member, layer, scaling] = [random.int(0, 90_000), random.int(1, 23), random.int(2, 128)];
    const mixed = Math.imul(member + (layer << 24), 0x9e3779b1);
    const place = ((Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 16) * scaling) >>> 16;
    expect(kernels.memberBelow(member, layer, scaling)).toBe(member * scaling + place);
  }
});

const linksOf = (layer, member) => Array.from({ length: layer.linkCount(member) }, (_, i) => layer.link(member, i));

function plainWalk(draft, distanceTo, ef, isAccepted) {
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
    reach(entrances, NaN);
    for (let next; (next = frontier.sort(byDistance).shift());) {
      if (best.length === wanted && byDistance(next, best.at(-1)) > 0) break;
      reach(linksOf(draft.layers[layer], next[0]), next[1]);
    }
    if (layer === 0) return best;
    entrances = best.map(([member]) => draft.memberBelow(member, layer));
  }
}

test('a walk finds what a plain one does, with and without a filter', () => {
  const random = new Random('walk');
  const vectors = lattice(random, 1500, 12);
  const draft = draftOf(vectors, 'euclidean', false);
  runNow(linkLayers(draft, undefined, undefined));
  const { memory, search } = draft;
  const bits = memory.take(vectors.length / 8);
  for (const query of lattice(random, 60, 12)) {
    const [ef, share] = [random.int(1, 30), random.pick([1, 0.5, 0.05])];
    const accepted = vectors.map(() => random.chance(share));
    memory.bytes.fill(0, bits, bits + 200);
    accepted.forEach((yes, node) => (memory.bytes[bits + (node >> 3)] |= yes << (node & 7)));
    memory.floatsAt(search.query, 12).set(query);
    memory.kernels.aimSearch(search.address, search.query, 0);
    memory.kernels.startWalk(search.address, ef, 10_000, 0, share < 1 ? bits : 0);
    while (memory.kernels.continueWalk(search.address, random.int(1, 9)) !== 0);
    const distanceTo = (node) => plainDistance('euclidean', query, vectors[node]);
    expect(found(draft)).toEqual(plainWalk(draft, distanceTo, ef, (node) => accepted[node]));
  }
});

test.each([0.5, 1, 1.5])('linking keeps the links that plain pruning does (shrink %d)', (shrink) => {
  const vectors = lattice(new Random('link'), 300, 30);
  const draft = draftOf(vectors, 'euclidean', false, { scaling: 0 });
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
