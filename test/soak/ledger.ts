import { expect } from 'vitest';

const IDS = 3000;
const sourceOf = (n) => ({ n, k: `k${n % 7}`, t: `word${n % 101} `.repeat(1 + (n % 40)) });

/** What an index may hold. A write that was not acknowledged may or may not have happened, until a check shows which. */
export class Ledger {
  acknowledged = 0;
  unacknowledged = 0;
  private next = 0;
  /** By id: the values of `n` that it may have, and null if it may be absent. */
  private readonly possible = Array.from({ length: IDS }, () => new Set([null]));

  constructor(private readonly index) {}

  /** Writers that run at once have different lanes, and so different ids. */
  async write(server, random, lane, lanes) {
    const ids = new Set(random.list(1, 100, () => lanes * random.int(0, IDS / lanes - 1) + lane));
    const writes = [...ids].map((id) => [id, random.chance(0.15) ? null : this.next++]);
    const lines = writes.flatMap(([_id, n]) =>
      n === null ? [{ delete: { _id } }] : [{ index: { _id } }, sourceOf(n)],
    );
    const body = lines.map((line) => `${JSON.stringify(line)}\n`).join('');
    const reply = await server
      .send(`POST /${this.index}/_bulk?refresh=${random.chance(0.2)}`, body)
      .catch(() => undefined);
    writes.forEach(([id, n], i) => {
      const isAcknowledged = Object.values(reply?.json?.items?.[i] ?? {})[0]?.result !== undefined;
      if (isAcknowledged) this.possible[id].clear();
      this.possible[id].add(n);
      this[isAcknowledged ? 'acknowledged' : 'unacknowledged']++;
    });
  }

  /** Returns the sources by id. Postings and columns must agree with them. */
  async check(server) {
    const documents = await server.documents(this.index);
    this.possible.forEach((values, id) => {
      const source = documents[id]?._source;
      const n = source?.n ?? null;
      if (!values.has(n))
        expect.fail(`The document ${id} has ${n}, and must have one of ${JSON.stringify([...values])}`);
      if (source) expect(source).toEqual(sourceOf(n));
      this.possible[id] = new Set([n]);
    });
    const matching = Object.values(documents).flatMap(({ _source: { n } }) => (n % 101 === 5 || n % 7 === 3 ? n : []));
    const { aggregations } = await server.ok(`POST /${this.index}/_search?q=t:word5+OR+k:k3`, {
      aggs: { n: { stats: { field: 'n' } } },
    });
    expect(aggregations.n).toMatchObject({ count: matching.length, sum: matching.reduce((sum, n) => sum + n, 0) });
    return documents;
  }
}
