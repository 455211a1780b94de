import { illegalArgument } from '../../common/errors.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { NO_CHAR, type Acceptor } from './acceptor.ts';
import { MAX_CODE_POINT, otherChars, type Expression } from './expression.ts';

const DEFAULT_MAX_STATES = 10_000;
/** Whatever a request asks for. */
const MOST_STATES = 100_000;
const MOST_WORK = 5_000_000;
const BYTES_PER_STATE = 160;
const BYTES_PER_EDGE = 64;

interface Edge {
  readonly first: number;
  readonly last: number;
  readonly to: number;
}

/** Of a deterministic automaton, which starts in state 0. Its edges ascend and do not overlap. */
interface State {
  readonly edges: readonly Edge[];
  readonly accepts: boolean;
}

/** Turns an expression into a deterministic automaton, which reads a term in linear time. */
export function* compile(expression: Expression, job: Job, maxStates = DEFAULT_MAX_STATES): Task<Acceptor> {
  return new Automaton(yield* new Compiler(job, Math.min(maxStates, MOST_STATES)).determinize(expression));
}

class Automaton implements Acceptor {
  private readonly path = [0];

  constructor(private readonly states: readonly State[]) {}

  step(depth: number, char: number): boolean {
    const edge = this.edgeFrom(depth, char);
    if (!edge || edge.first > char) return false;
    this.path[depth + 1] = edge.to;
    return true;
  }

  nextChar(depth: number, from: number): number {
    const edge = this.edgeFrom(depth, from);
    return edge ? Math.max(from, edge.first) : NO_CHAR;
  }

  accepts(depth: number): boolean {
    return this.states[this.path[depth]].accepts;
  }

  private edgeFrom(depth: number, char: number): Edge | undefined {
    const { edges } = this.states[this.path[depth]];
    let low = 0;
    for (let high = edges.length; low < high;) {
      const middle = (low + high) >> 1;
      if (edges[middle].last < char) low = middle + 1;
      else high = middle;
    }
    return low < edges.length ? edges[low] : undefined;
  }
}

/** Thompson's construction, and then the subset construction. */
class Compiler {
  private readonly nodes: { readonly edges: Edge[]; readonly skips: number[] }[] = [];
  private work = 0;

  constructor(
    private readonly job: Job,
    private readonly maxStates: number,
  ) {}

  *determinize(expression: Expression): Task<State[]> {
    const start = this.addNode();
    const end = yield* this.append(expression, start);
    const sets: number[][] = [];
    const numbers = new Map<string, number>();
    const stateOf = (nodes: readonly number[]): number => {
      const set = this.reachedFrom(nodes).filter((node) => node === end || this.nodes[node].edges.length > 0);
      const key = set.sort((a, b) => a - b).join();
      if (!numbers.has(key)) {
        if (sets.length >= this.maxStates) this.refuse();
        this.job.charge(BYTES_PER_STATE + 16 * set.length);
        numbers.set(key, sets.push(set) - 1);
      }
      return numbers.get(key) as number;
    };
    stateOf([start]);
    const states: State[] = [];
    for (const set of sets) {
      const all = set.flatMap((node) => this.nodes[node].edges);
      const cuts = [...new Set(all.flatMap(({ first, last }) => [first, last + 1]))].sort((a, b) => a - b);
      const edges: Edge[] = [];
      for (const [i, first] of cuts.entries()) {
        if (this.job.sliceIsOver()) yield;
        this.spend(all.length);
        const targets = all.filter((edge) => edge.first <= first && first <= edge.last).map(({ to }) => to);
        if (targets.length > 0) edges.push({ first, last: cuts[i + 1] - 1, to: stateOf(targets) });
      }
      this.job.charge(edges.length * BYTES_PER_EDGE);
      states.push({ edges, accepts: set.includes(end) });
    }
    return states;
  }

  /** Adds the nodes that read `expression` from a node on, and returns the last. None of them leads back to `from`. */
  private *append(expression: Expression, from: number): Task<number> {
    if (this.nodes.length % 64 === 0 && this.job.sliceIsOver()) yield;
    const end = this.addNode();
    let at = from;
    switch (expression.kind) {
      case 'chars':
        for (const [first, last] of expression.ranges) this.addEdge(from, { first, last, to: end });
        return end;
      case 'choice':
        for (const part of expression.parts) this.skip(yield* this.append(part, from), end);
        return end;
      case 'not':
        this.appendComplement(yield* this.determinize(expression.part), from, end);
        return end;
      case 'sequence':
        for (const part of expression.parts) at = yield* this.append(part, at);
        break;
      case 'repeat': {
        const { part, least, most } = expression;
        for (let i = 0; i < least; i++) at = yield* this.append(part, at);
        if (most === Infinity) {
          this.skip(at, (at = this.addNode()));
          this.skip(yield* this.append(part, at), at);
          break;
        }
        for (let i = least; i < most; i++) {
          this.skip(at, end);
          at = yield* this.append(part, at);
        }
      }
    }
    this.skip(at, end);
    return end;
  }

  private appendComplement(states: readonly State[], from: number, end: number): void {
    const nodes = states.map(() => this.addNode());
    const refused = this.addNode();
    this.addEdge(refused, { first: 0, last: MAX_CODE_POINT, to: refused });
    this.skip(refused, end);
    this.skip(from, nodes[0]);
    for (const [i, { edges, accepts }] of states.entries()) {
      for (const edge of edges) this.addEdge(nodes[i], { ...edge, to: nodes[edge.to] });
      for (const [first, last] of otherChars(edges.map((edge) => [edge.first, edge.last])))
        this.addEdge(nodes[i], { first, last, to: refused });
      if (!accepts) this.skip(nodes[i], end);
    }
  }

  private reachedFrom(nodes: readonly number[]): number[] {
    const reached = new Set(nodes);
    for (const node of reached) for (const next of this.nodes[node].skips) reached.add(next);
    this.spend(reached.size);
    return [...reached];
  }

  private addNode(): number {
    if (this.nodes.length >= MOST_STATES) this.refuse();
    this.job.charge(BYTES_PER_STATE);
    return this.nodes.push({ edges: [], skips: [] }) - 1;
  }

  private addEdge(from: number, edge: Edge): void {
    this.spend(1);
    this.job.charge(BYTES_PER_EDGE);
    this.nodes[from].edges.push(edge);
  }

  private skip(from: number, to: number): void {
    this.nodes[from].skips.push(to);
  }

  private spend(work: number): void {
    if ((this.work += work) > MOST_WORK) this.refuse();
  }

  private refuse(): never {
    throw illegalArgument(`The pattern is too complex to determinize within [${this.maxStates}] states`);
  }
}
