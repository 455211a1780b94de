export interface Curve {
  readonly name: string;
  readonly points: { recall: number; perSecond: number }[];
}

const [LEFT, RIGHT, TOP, BOTTOM] = [70, 560, 20, 340];
const LEAST_RECALL = 0.8;
const RATES = [30, 100, 300, 1000, 3000, 10_000];
const COLOURS = ['#555555', '#0072b2', '#009e73', '#e69f00', '#d55e00', '#56b4e9', '#cc79a7'];

const x = (recall: number): string =>
  (LEFT + ((recall - LEAST_RECALL) / (1 - LEAST_RECALL)) * (RIGHT - LEFT)).toFixed(1);
const y = (rate: number): string =>
  (BOTTOM - (Math.log(rate / RATES[0]) / Math.log(RATES.at(-1)! / RATES[0])) * (BOTTOM - TOP)).toFixed(1);
const label = (at: string | number, down: string | number, text: string, style = 'text-anchor="middle"'): string =>
  `<text x="${at}" y="${down}" dy="4" ${style}>${text}</text>`;

/** Queries a second, on a logarithmic scale, against recall, as SVG. */
export function plotRecall(curves: readonly Curve[]): string {
  const grid = [
    ...RATES.map(
      (rate) =>
        `<path d="M${LEFT} ${y(rate)}H${RIGHT}" stroke="#ddd"/>${label(LEFT - 6, y(rate), rate.toLocaleString('en-US'), 'text-anchor="end"')}`,
    ),
    ...[0.8, 0.85, 0.9, 0.95, 1].map(
      (recall) =>
        `<path d="M${x(recall)} ${TOP}V${BOTTOM}" stroke="#ddd"/>${label(x(recall), BOTTOM + 14, recall.toFixed(2))}`,
    ),
    label((LEFT + RIGHT) / 2, BOTTOM + 36, 'Recall of the top 10'),
    label(-(TOP + BOTTOM) / 2, 12, 'Queries a second', 'text-anchor="middle" transform="rotate(-90)"'),
  ];
  const lines = curves.map(({ name, points }, i) => {
    const shown = points
      .filter(({ recall }) => recall >= LEAST_RECALL)
      .map(({ recall, perSecond }) => [x(recall), y(perSecond)]);
    const dots = shown.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3"/>`).join('');
    const line = `<polyline points="${shown.join(' ')}" fill="none" stroke="${COLOURS[i]}" stroke-width="2"/>`;
    return `<g fill="${COLOURS[i]}">${line}${dots}${label(RIGHT + 16, TOP + 10 + 22 * i, name, 'font-weight="bold"')}</g>`;
  });
  const frame =
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 390" font-family="sans-serif" font-size="13">';
  return [frame, '<rect width="700" height="390" fill="#fff"/>', ...grid, ...lines, '</svg>\n'].join('\n');
}
