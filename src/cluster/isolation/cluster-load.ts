import type { Heap } from '../../backend/guard-host.ts';
import { entriesIn, member, type Json } from '../../json/value.ts';
import type { Upstream } from '../upstream.ts';

/** A figure of the cluster's that is read without waiting, and fetched again when it is read and found old. */
class Reading<T> {
  private freshUntil = 0;

  constructor(
    private last: T,
    private readonly freshMillis: number,
    private readonly fetch: () => Promise<T>,
  ) {}

  get value(): T {
    if (performance.now() >= this.freshUntil) {
      this.freshUntil = Infinity;
      const keep = (value: T): void =>
        void ([this.last, this.freshUntil] = [value, performance.now() + this.freshMillis]);
      this.fetch().then(keep, () => keep(this.last));
    }
    return this.last;
  }
}

/** How much the cluster can take. */
export class ClusterLoad {
  /** That of its fullest node. Only the old generation counts as used, since the young is mostly garbage. */
  readonly heap: Reading<Heap>;
  readonly processors: Reading<number>;

  /** `guess` stands for the size of the heap until the cluster has told it. */
  constructor(upstream: Upstream, guess: number) {
    const nodesAt = async (path: string): Promise<Json[]> =>
      entriesIn(member(await upstream.get(`GET /_nodes/data:true/${path}`), 'nodes')).map(([, node]) => node);
    this.heap = new Reading({ used: 0, max: guess }, 100, async () => {
      const heaps = (await nodesAt('stats/jvm?filter_path=nodes.*.jvm.mem')).map((node) => ({
        used: Number(
          member(node, 'jvm', 'mem', 'pools', 'old', 'used_in_bytes') ??
            member(node, 'jvm', 'mem', 'heap_used_in_bytes'),
        ),
        max: Number(member(node, 'jvm', 'mem', 'heap_max_in_bytes')),
      }));
      return heaps.reduce((a, b) => (b.used / b.max > a.used / a.max ? b : a));
    });
    this.processors = new Reading(1, 60_000, async () =>
      (await nodesAt('os?filter_path=nodes.*.os.allocated_processors')).reduce<number>(
        (sum, node) => sum + Number(member(node, 'os', 'allocated_processors')),
        0,
      ),
    );
  }
}
