import { placesOf, type Token } from '../../index/analysis/token.ts';

/** The words that may stand at one position of a query's text. */
export interface Place {
  readonly words: readonly string[];
  /** How far it is from the place before it. */
  readonly increment: number;
}

/** One reading of a text, or of a part of it. */
export type Path = readonly Place[];

/** The readings between two positions that all readings go through. Most have one, of one place. */
export type Stretch = readonly Path[];

interface Edge {
  readonly place: Place;
  readonly from: number;
  readonly to: number;
}

export function pathOf(tokens: readonly Token[]): Path {
  if (tokens.every(({ increment }) => increment > 0))
    return tokens.map(({ text, increment }) => ({ words: [text], increment }));
  return Array.from(placesOf(tokens), (place) => ({
    words: place.map(({ text }) => text),
    increment: place[0].increment,
  }));
}

export function positioned(path: Path): { readonly words: readonly string[]; readonly position: number }[] {
  let position = -1;
  return path.map(({ words, increment }) => ({ words, position: (position += increment) }));
}

/** Follows the spans of tokens. `count` is told of each fork, since there can be exponentially many readings. */
export function stretchesOf(tokens: readonly Token[], count: (clauses: number) => void): Stretch[] {
  const edges = liveEdges(tokens);
  const leaving = new Map<number, Edge[]>();
  for (const edge of edges) leaving.set(edge.from, [...(leaving.get(edge.from) ?? []), edge]);
  const pathsBetween = (from: number, to: number): Path[] => {
    if (from === to) return [[]];
    const own = leaving.get(from) ?? [];
    count(own.length - 1);
    return own.flatMap((edge) => pathsBetween(edge.to, to).map((rest) => [edge.place, ...rest]));
  };

  const stretches: Stretch[] = [];
  for (let i = 0; i < edges.length;) {
    const first = i;
    let { to } = edges[i];
    for (; i < edges.length && edges[i].from < to; i++) to = Math.max(to, edges[i].to);
    const own = edges.slice(first, i);
    const [{ from, place }] = own;
    const isStack = own.every((edge) => edge.from === from);
    stretches.push(isStack ? [[{ ...place, words: own.flatMap((edge) => edge.place.words) }]] : pathsBetween(from, to));
  }
  return stretches;
}

/** Every way through all of some stretches. */
export function pathsThrough(stretches: readonly Stretch[], count: (clauses: number) => void): Path[] {
  let paths: Path[] = [[]];
  for (const stretch of stretches) {
    paths = paths.flatMap((path) =>
      stretch.map((more, i) => {
        if (i > 0) count(1);
        return [...path, ...more];
      }),
    );
  }
  return paths;
}

/** The same readings, with one word at each place. */
export function unstacked(stretch: Stretch): Stretch {
  const [[{ words, increment }]] = stretch;
  return words.length > 1 ? words.map((word) => [{ words: [word], increment }]) : stretch;
}

/** A token's edge takes in the gap before it. Those that lead nowhere, because a filter removed the next, are left out. */
function liveEdges(tokens: readonly Token[]): Edge[] {
  const edges: Edge[] = [];
  const reached = new Set([0]);
  let [position, from, increment, end] = [-1, 0, 1, 0];
  for (const token of tokens) {
    if (token.increment > 0 || position < 0) [from, increment] = [position + 1, Math.max(1, token.increment)];
    position = from + increment - 1;
    if (!reached.has(from)) continue;
    edges.push({ place: { words: [token.text], increment }, from, to: position + token.span });
    reached.add(position + token.span);
    end = Math.max(end, position + token.span);
  }
  const leadOn = new Set([end]);
  return edges
    .reverse()
    .filter((edge) => leadOn.has(edge.to) && leadOn.add(edge.from))
    .reverse();
}
