import { useEffect, useRef, useState, type ReactNode } from 'react';
import uPlot from 'uplot';
import { formatNumber } from '../lib/format.ts';

interface ChartProps {
  /** What it shows, for those who cannot see it. */
  label: string;
  /** Milliseconds since 1970, and the value at each. */
  points: readonly (readonly [time: number, value: number | null])[];
  /** Draws bars of this width in milliseconds, in place of a line. */
  barMillis?: number;
  /** The least time that it spans, up to its last point. */
  spanMillis?: number;
  onSelect?: (from: number, to: number) => void;
}

const HEIGHT = 150;
const darkness = matchMedia('(prefers-color-scheme: dark)');

export function Chart(props: ChartProps): ReactNode {
  const [frame, plot, latest] = [useRef<HTMLDivElement>(null), useRef<uPlot>(null), useRef(props)];
  const [isDark, setDark] = useState(darkness.matches);
  latest.current = props;

  useEffect(() => {
    const element = frame.current as HTMLDivElement;
    const chart = (plot.current = new uPlot(
      optionsFor(element, () => latest.current),
      dataOf(latest.current),
      element,
    ));
    const observer = new ResizeObserver(() => chart.setSize({ width: element.clientWidth, height: HEIGHT }));
    const onScheme = (): void => setDark(darkness.matches);
    observer.observe(element);
    darkness.addEventListener('change', onScheme);
    return () => {
      observer.disconnect();
      darkness.removeEventListener('change', onScheme);
      chart.destroy();
    };
  }, [isDark]);
  useEffect(() => plot.current?.setData(dataOf(props)), [props.points]);
  return (
    <div ref={frame} className={props.onSelect ? 'chart selectable' : 'chart'} role="img" aria-label={props.label} />
  );
}

/** A bar stands in the middle of its time. */
function dataOf({ points, barMillis = 0 }: ChartProps): uPlot.AlignedData {
  return [points.map(([time]) => time + barMillis / 2), points.map(([, value]) => value)];
}

/** A canvas knows no style sheet, so its colours are read from those of its frame. */
function optionsFor(frame: HTMLElement, props: () => ChartProps): uPlot.Options {
  const {
    color: muted,
    outlineColor: accent,
    borderTopColor: line,
    caretColor: wash,
    fontFamily,
  } = getComputedStyle(frame);
  const axis = { stroke: muted, font: `11px ${fontFamily}`, ticks: { show: false } };
  const { barMillis, onSelect } = props();
  const bars = barMillis !== undefined && {
    paths: uPlot.paths.bars?.({ size: [0.85, Infinity] }),
    fill: accent,
    width: 0,
    points: { show: false },
  };
  const select = (chart: uPlot): void => {
    const { left, width } = chart.select;
    if (width > 2) props().onSelect?.(chart.posToVal(left, 'x'), chart.posToVal(left + width, 'x'));
    chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  };
  const timeRange = (_: uPlot, least: number, most: number): uPlot.Range.MinMax => {
    const [{ barMillis: width = 0, spanMillis = 0 }, times] = [props(), dataOf(props())[0]];
    const [first, last] = [times[0] ?? least ?? Date.now(), times[times.length - 1] ?? most ?? Date.now()];
    return [Math.min(first - width / 2, last - spanMillis), last + width / 2];
  };
  return {
    width: frame.clientWidth,
    height: HEIGHT,
    ms: 1,
    legend: { show: false },
    cursor: { show: onSelect !== undefined, y: false, points: { show: false }, drag: { x: true, setScale: false } },
    scales: { x: { range: timeRange }, y: { range: (_, __, most) => [0, Math.max(most * 1.1 || 0, 1)] } },
    axes: [
      { ...axis, grid: { show: false }, size: 36, space: 70 },
      { ...axis, grid: { stroke: line, width: 1 }, size: 52, space: 26, values: (_, ticks) => ticks.map(formatNumber) },
    ],
    series: [
      {},
      {
        stroke: accent,
        fill: wash,
        width: 2,
        spanGaps: false,
        points: { show: false, filter: lonePoints, fill: accent },
        ...bars,
      },
    ],
    hooks: { setSelect: [select] },
  };
}

/** A value between two gaps has no line, and would not be seen. */
function lonePoints({ data: [, values] }: uPlot): number[] {
  return Array.from(values).flatMap((value, i) =>
    value !== null && (values[i - 1] ?? values[i + 1] ?? null) === null ? i : [],
  );
}
