import { describe, expect, it } from 'vitest';
import { asRemote, buildIndex, searchIn } from '../../../test/support/index-fixture.ts';
import { Random } from '../../../test/support/random.ts';
import { arcDistance } from '../../index/mapping/fields/geo/distance.ts';

describe('regions find what a plain test of each point does', () => {
  const random = new Random('regions');
  // Points drift eastwards, so that whole blocks lie inside and outside a region.
  const pointNear = (i) => ({ lat: 179 * random.fraction() - 89.5, lon: i / 25 - 180 + 8 * random.fraction() });
  const docs = Array.from({ length: 8500 }, (_, i) => {
    const one = pointNear(i);
    return { one, some: random.list(0, 2, () => pointNear(i)) };
  });
  const properties = { one: { type: 'geo_point' }, some: { type: 'geo_point' } };
  const index = buildIndex({ name: 'points', properties, segments: [docs] });
  const anywhere = () => ({ lat: random.int(-90, 90), lon: random.int(-180, 180) });

  async function check(queryOn, holds) {
    for (const field of ['one', 'some']) {
      const { hits } = await searchIn(asRemote(index), { query: queryOn(field), size: 0, track_total_hits: true });
      expect(hits.total.value, JSON.stringify(queryOn(field))).toBe(
        docs.filter((doc) => [doc[field]].flat().some(holds)).length,
      );
    }
  }

  it('boxes', async () => {
    for (let round = 0; round < 20; round++) {
      const [top, bottom] = random.chance(0.5) ? [90, -90] : [random.int(1, 90), random.int(-90, 0)];
      const [left, right] = [anywhere().lon, random.int(-180, 179) + 0.5];
      const isBetween = (lon) => (left < right ? lon >= left && lon <= right : lon >= left || lon <= right);
      await check(
        (field) => ({ geo_bounding_box: { [field]: { top, bottom, left, right } } }),
        ({ lat, lon }) => lat >= bottom && lat <= top && isBetween(lon),
      );
    }
  });

  it('circles', async () => {
    for (let round = 0; round < 20; round++) {
      const [centre, distance] = [anywhere(), 1000 * random.int(10, 145) ** 2];
      await check(
        (field) => ({ geo_distance: { [field]: centre, distance } }),
        ({ lat, lon }) => arcDistance(centre.lat, centre.lon, lat, lon) <= distance,
      );
    }
  });
});
