import { expect, it } from 'vitest';
import { Random } from '../../test/support/random.ts';
import { UNMETERED } from '../runtime/memory.ts';
import { BytesTable } from './bytes-table.ts';

it.each([0, 1, 24, 25, 300, 20_000])('numbers %d byte strings as a Map does, and sorts them', (count) => {
  const random = new Random('bytes table', count);
  const prefixes = ['', '', '\x00', '\xff\xff', 'p'.repeat(300)];
  const table = new BytesTable(UNMETERED);
  const ids = new Map();
  const [found, expected] = [[], []];
  for (let i = 0; i < count; i++) {
    const text = random.pick(prefixes) + random.list(0, 7, () => random.pick([...'\x00ab\x80\xff'])).join('');
    const bytes = Buffer.from(`<${text}>`, 'latin1');
    found.push(table.find(bytes, 1, bytes.length - 1), table.intern(bytes, 1, bytes.length - 1));
    expected.push(ids.get(text) ?? -1, ids.get(text) ?? ids.size);
    if (!ids.has(text)) ids.set(text, ids.size);
  }
  expect(found).toEqual(expected);
  expect([...table.sortedIds()]).toEqual([...ids.keys()].sort().map((text) => ids.get(text)));
});
