import { describe, expect, it } from 'vitest';
import { Random } from '../../test/support/random.ts';
import { allocate, createMemoryPool, MemoryAccount, Tally, withRoom } from './memory.ts';

const MB = 2 ** 20;

describe('memory accounts', () => {
  it('never hold more than their pool together, and give everything back', () => {
    const random = new Random('accounts');
    const pool = createMemoryPool('test', 8 * MB, 2);
    const accounts = [0, 0, 1, 1].map((thread) => new MemoryAccount(pool, thread));
    let refusals = 0;
    for (let step = 0; step < 3000; step++) {
      const account = random.pick(accounts);
      const before = account.bytes;
      const bytes = random.chance(0.3) ? -random.int(0, before) : random.int(0, random.pick([1000, 2 * MB]));
      try {
        account.charge(bytes);
      } catch (error) {
        expect([error.type, account.bytes]).toEqual(['circuit_breaking_exception', before]);
        refusals++;
      }
      expect(accounts.reduce((sum, each) => sum + each.bytes, 0)).toBeLessThanOrEqual(pool.limit);
      if (random.chance(0.05)) account.close();
    }
    expect(refusals).toBeGreaterThan(10);
    for (const account of accounts) account.close();
    expect([...pool.grantsByThread]).toEqual([0, 0]);
    accounts[0].charge(pool.limit);
    expect(() => accounts[2].charge(1)).toThrow('Data too large');
  });

  it.each([2 ** 49, 2 ** 70, Infinity])('refuse %d bytes, which no counter could hold', (bytes) => {
    const pool = createMemoryPool('test', MB, 1);
    expect(() => allocate(new MemoryAccount(pool, 0), Uint8Array, bytes)).toThrow('Data too large');
    expect(pool.grantsByThread[0]).toBe(0);
  });

  it('are charged for a grown array in place of the old one', () => {
    const tally = new Tally();
    const grown = withRoom(tally, allocate(tally, Int32Array, 2).fill(7), 100);
    expect([...grown.subarray(0, 3), tally.bytes]).toEqual([7, 7, 0, grown.byteLength]);
  });
});
