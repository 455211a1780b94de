import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dateOf, DAY, epochDayOf, weekdayOf } from './calendar.ts';

it('agrees with Date, also at the turn of each year in a cycle', () => {
  const days = fc.sample(fc.integer({ min: -1e8, max: 1e8 }), { seed: 1, numRuns: 2000 });
  for (let year = 1800; year < 2200; year++) days.push(...[-1, 0, 1, 60].map((day) => Date.UTC(year, 0, day) / DAY));
  for (const epochDay of days) {
    const date = new Date(epochDay * DAY);
    const { year, month, day } = dateOf(epochDay);
    expect([year, month, day]).toEqual([date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()]);
    expect([epochDayOf(year, month, day), weekdayOf(epochDay) % 7]).toEqual([epochDay, date.getUTCDay()]);
  }
});
