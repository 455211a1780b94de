import type { EngineName } from './engine.ts';

export type Figures = Partial<Record<EngineName, number>>;

export type Target =
  /** How many times faster Ballast is to be. */
  | { readonly speedup: number }
  /** The most that Ballast may use of what OpenSearch uses. */
  | { readonly share: number }
  /** A bound in the row's unit. */
  | { readonly below: number }
  | { readonly above: number }
  /** How far it may be from OpenSearch's. */
  | { readonly within: number }
  | { readonly none: true };

export interface Row {
  readonly work: string;
  readonly unit: keyof typeof UNITS;
  readonly figures: Figures;
  readonly target?: Target;
  /** What to compare with in place of OpenSearch. */
  readonly other?: { readonly name: string; readonly figure: number };
}

const UNITS = {
  'documents/s': 'rate',
  'queries/s': 'rate',
  ms: 'time',
  s: 'time',
  MB: 'size',
  bytes: 'size',
  '%': 'count',
  'round trips': 'count',
  'nDCG@10': 'count',
} as const;

export function formatTable(rows: readonly Row[]): string {
  const header = ['Work', 'Ballast', 'OpenSearch', 'Ratio', 'Target', 'Result'];
  const rule = ['-', '-:', '-:', '-:', '-', '-'];
  return [header, rule, ...rows.map(cellsOf)].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function cellsOf(row: Row): string[] {
  const { ballast, opensearch = row.other?.figure } = row.figures;
  const figure = (value: number | undefined): string => (value === undefined ? '' : `${rounded(value)} ${row.unit}`);
  const kind = UNITS[row.unit];
  let ratio: number | undefined;
  if (ballast !== undefined && opensearch !== undefined && kind !== 'count') {
    ratio = kind === 'time' ? opensearch / ballast : ballast / opensearch;
  }
  const ratioText =
    ratio === undefined ? '' : `${ratio.toFixed(ratio < 0.3 ? 3 : 2)}× ${kind === 'size' ? 'the size' : 'as fast'}`;
  return [
    row.work,
    figure(ballast),
    figure(opensearch) + (row.other ? ` (${row.other.name})` : ''),
    ratioText,
    ...verdict(row, ratio),
  ];
}

function verdict({ target, unit, figures }: Row, ratio: number | undefined): [target: string, result: string] {
  const judge = (value: number | undefined, isMet: (value: number) => boolean): string =>
    value === undefined ? '' : isMet(value) ? 'met' : 'missed';
  if (!target) return ['', ''];
  if ('speedup' in target) return [`≥ ${target.speedup}×`, judge(ratio, (value) => value >= target.speedup)];
  if ('share' in target) return [`≤ ${target.share}×`, judge(ratio, (value) => value <= target.share)];
  if ('above' in target) return [`> ${rounded(target.above)}`, judge(figures.ballast, (value) => value > target.above)];
  if ('within' in target)
    return [
      `± ${target.within}`,
      judge(figures.opensearch, (other) => Math.abs(other - figures.ballast!) <= target.within),
    ];
  if ('none' in target) return ['none', judge(figures.ballast, (value) => value === 0)];
  return [`< ${target.below} ${unit}`, judge(figures.ballast, (value) => value < target.below)];
}

function rounded(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}
