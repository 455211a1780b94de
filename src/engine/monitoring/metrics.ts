import { illegalArgument } from '../../common/errors.ts';
import type { JsonOutput } from '../../json/value.ts';
import type { Params } from '../../request/params.ts';

/** The metrics that the path's part `name` chooses, or all of them. */
export function readMetrics(params: Params, name: string, known: readonly string[], url: string): readonly string[] {
  const given = params.list(name) ?? ['_all'];
  const request = `request [${url.split('?')[0]}]`;
  if (given.length === 1 && given[0] === '_all') return known;
  if (given.includes('_all'))
    throw illegalArgument(`${request} contains _all and individual metrics [${given.join(',')}]`);
  const unknown = [...new Set(given.filter((metric) => !known.includes(metric)))].sort();
  if (unknown.length === 0) return given;
  const listed = unknown.map((metric) => {
    const similar = known.find((each) => isSimilar(each, metric));
    return `[${metric}]${similar === undefined ? '' : ` -> did you mean [${similar}]?`}`;
  });
  const kind = `${name.replace('_', ' ')}${unknown.length > 1 ? 's' : ''}`;
  throw illegalArgument(`${request} contains unrecognized ${kind}: ${listed.join(', ')}`);
}

/** The sections of the chosen metrics, in the table's order. */
export function sectionsOf(
  table: Readonly<Record<string, () => JsonOutput | undefined>>,
  metrics: readonly string[],
): Record<string, JsonOutput | undefined> {
  const chosen = Object.entries(table).filter(([metric]) => metrics.includes(metric));
  return Object.fromEntries(chosen.map(([metric, section]) => [metric, section()]));
}

/** Whether two words differ in only two letters that stand together. */
function isSimilar(a: string, b: string): boolean {
  let [start, end] = [0, 0];
  while (start < a.length && a[start] === b[start]) start++;
  while (end < a.length - start && a.at(-1 - end) === b.at(-1 - end)) end++;
  return start + end >= Math.max(a.length, b.length, 4) - 2;
}
