import { Connection, type Reply } from './connection.ts';

export interface Timing {
  readonly perSecond: number;
  readonly medianMs: number;
}

/** Sends each request once, from clients that each wait for a reply before they send again. */
export async function drive(
  url: string,
  requests: readonly Buffer[],
  clients: number,
  isGood: (reply: Reply) => boolean = ({ status }) => status === 200,
): Promise<Timing> {
  const connections = await Promise.all(Array.from({ length: clients }, () => Connection.open(url)));
  const latencies = new Float64Array(requests.length);
  let next = 0;

  async function runClient(connection: Connection): Promise<void> {
    while (next < requests.length) {
      const i = next++;
      const sent = performance.now();
      const reply = await connection.send(requests[i]);
      latencies[i] = performance.now() - sent;
      if (!isGood(reply)) throw new Error(`${url} answered ${reply.status}: ${reply.body.toString('utf8', 0, 1000)}`);
    }
  }

  try {
    const start = performance.now();
    await Promise.all(connections.map(runClient));
    return { perSecond: (1000 * requests.length) / (performance.now() - start), medianMs: median(latencies) };
  } finally {
    for (const connection of connections) connection.close();
  }
}

export function median(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
