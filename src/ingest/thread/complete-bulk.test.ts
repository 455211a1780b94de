import { expect, it } from 'vitest';
import { Random } from '../../../test/support/random.ts';
import { completeBulk } from './complete-bulk.ts';

it('puts settled items back in their places', () => {
  const random = new Random('complete bulk');
  for (let run = 0; run < 500; run++) {
    const items = random.list(1, 6, (i) => ({ index: { _id: `"],${i}`, isSettled: random.chance(0.5) } }));
    const passed = items.filter(({ index }) => !index.isSettled);
    const settled = items.flatMap((item, i) => (item.index.isSettled ? [[i, JSON.stringify(item)]] : []));
    const [hasErrors, errors] = [random.chance(0.5), passed.length > 0 && random.chance(0.5)];
    const reply = passed.length > 0 ? JSON.stringify({ took: 7, errors, items: passed }) : '';
    expect(completeBulk(Buffer.from(reply), { items: settled, hasErrors }, 3).toString()).toBe(
      JSON.stringify({ took: reply ? 7 : 0, ingest_took: 3, errors: errors || hasErrors, items }),
    );
  }
});
