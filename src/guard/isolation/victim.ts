import type { SettingValue } from '../../settings/settings.ts';

export interface Cost {
  readonly bytes: number;
  readonly started: number;
}

/** The search to cancel for memory, among some. Under `fair`, sizes within `slack` bytes of the largest count as equal. */
export function chooseVictim<Search extends Cost>(
  searches: readonly Search[],
  strategy: SettingValue<'search.isolator.strategy'>,
  slack: number,
): Search {
  const largest = searches.reduce((most, { bytes }) => Math.max(most, bytes), 0);
  const least = { fair: largest - slack, 'mem-first': largest, 'time-first': 0 }[strategy];
  return searches.filter(({ bytes }) => bytes >= least).reduce((a, b) => (b.started < a.started ? b : a));
}
