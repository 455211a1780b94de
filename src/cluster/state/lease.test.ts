import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Lease } from './lease.ts';

const TIMEOUT = 1000;
const LOG = { debug() {}, warn() {} };

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Gateways that share one document. One that is cut off can neither read nor write it. */
function contest(count) {
  let stored = { version: undefined, source: undefined };
  let versions = 0;
  return Array.from({ length: count }, (_, i) => {
    const gateway = { isCutOff: false, runs: 0 };
    const reach = () => (gateway.isCutOff ? Promise.reject(new Error('cut off')) : Promise.resolve());
    const index = {
      read: () => reach().then(() => stored),
      replace: (id, version, source) =>
        reach().then(() =>
          version === stored.version ? (stored = { version: `${++versions}`, source }).version : undefined,
        ),
    };
    const lease = new Lease({ name: 'job', run: async () => void gateway.runs++ }, index, `gateway ${i}`, TIMEOUT, LOG);
    return Object.assign(gateway, { lease });
  });
}

async function holderAfter(gateways, millis) {
  const holders = () => gateways.filter(({ lease }) => lease.isHeld());
  for (let passed = 0; passed < millis; passed += 10) {
    await vi.advanceTimersByTimeAsync(10);
    expect(holders().length).toBeLessThan(2);
  }
  return holders()[0];
}

test('one gateway runs the job, and another once that is cut off, and never both', async () => {
  const gateways = contest(3);
  const first = await holderAfter(gateways, 3 * TIMEOUT);
  expect(gateways.filter(({ runs }) => runs > 0)).toEqual([first]);
  first.isCutOff = true;
  const second = await holderAfter(gateways, 2 * TIMEOUT);
  expect([second === first, second.runs > 0]).toEqual([false, true]);
  first.isCutOff = false;
  expect(await holderAfter(gateways, 3 * TIMEOUT)).toBe(second);
});

test('a gateway that stops hands over without the wait', async () => {
  const gateways = contest(2);
  const first = await holderAfter(gateways, TIMEOUT);
  await first.lease.close();
  expect(await holderAfter(gateways, TIMEOUT / 2)).toBe(gateways.find((each) => each !== first));
});
