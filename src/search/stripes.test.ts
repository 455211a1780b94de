import { performance } from 'node:perf_hooks';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { dealPart, SharingDealer } from './stripes.ts';

afterEach(() => vi.restoreAllMocks());

/** Which thread takes each stripe, if each costs the leader `millisEach`. */
function deal({ stripeCount, millisEach, idle, planMillis = 0 }) {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  const helpers = [];
  const delegate = (part) => helpers.push(dealPart(part));
  const leader = new SharingDealer({ worthMillis: 3, idleCount: () => idle, delegate }, planMillis);
  const stripes = [...Array(stripeCount).keys()];
  const led = stripes.map((stripe) => leader.takes(stripe, stripeCount) && (now += millisEach) > 0);
  return stripes
    .map((stripe) =>
      [led[stripe], ...helpers.map((helper) => helper.takes(stripe, stripeCount))]
        .flatMap((takes, i) => (takes ? i : []))
        .join(),
    )
    .join(' ');
}

describe('sharing a search', () => {
  it('gives each stripe of a long search to exactly one thread', () => {
    expect(deal({ stripeCount: 9, millisEach: 0.5, idle: 2 })).toBe('0 0 0 1 2 0 1 2 0');
  });

  it.each([
    ['is short', { millisEach: 0.2, idle: 2 }],
    ['finds no idle thread', { millisEach: 5, idle: 0 }],
    ['took longer to plan than is left', { millisEach: 1, idle: 2, planMillis: 10 }],
  ])('keeps one that %s', (_, options) => {
    expect(deal({ stripeCount: 9, ...options })).toBe('0 0 0 0 0 0 0 0 0');
  });
});
