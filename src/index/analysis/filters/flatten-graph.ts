import type { Token, TokenFilter } from '../token.ts';

interface Edge {
  readonly token: Token;
  readonly from: number;
  readonly to: number;
}

/** Lays the paths of a graph over one another, since an index keeps no spans. */
export const FLATTEN_GRAPH: TokenFilter = {
  *apply(tokens) {
    let edges: Edge[] = [];
    let [position, reach] = [-1, 0];
    let increment = 1;
    for (const token of tokens) {
      position += token.increment;
      if (position >= reach) {
        yield* flattened(edges, increment);
        // However long a gap is, one position is left of it.
        [edges, increment] = [[], position > reach ? 2 : 1];
      }
      edges.push({ token, from: position, to: position + token.span });
      reach = Math.max(reach, position + token.span);
    }
    yield* flattened(edges, increment);
  },
};

/** Takes edges between two positions that every path goes through. Each goes where the longest path to it ends. */
function* flattened(edges: readonly Edge[], increment: number): Iterable<Token> {
  const depths = new Map<number, number>();
  let depth = -1;
  for (const { from, to } of edges) {
    depth = depths.get(from) ?? Math.min(depth + 1, 1);
    depths.set(from, depth).set(to, Math.max(depths.get(to) ?? 0, depth + 1));
  }
  const flat = edges.map(({ token, from, to }) => ({
    token,
    from: depths.get(from) as number,
    to: depths.get(to) as number,
  }));
  const starts: number[] = [];
  const ends: number[] = [];
  for (const { token, from, to } of flat) {
    starts[from] = Math.max(starts[from] ?? 0, token.start);
    ends[to] = Math.min(ends[to] ?? Infinity, token.end);
  }
  let [position, start] = [-increment, 0];
  for (const { token, from, to } of flat.sort((a, b) => a.from - b.from)) {
    start = Math.max(start, starts[from]);
    yield { ...token, start, end: Math.max(start, ends[to]), increment: from - position, span: to - from };
    position = from;
  }
}
