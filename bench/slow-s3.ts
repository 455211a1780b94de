import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, createServer, request } from 'node:http';
import { connect, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cachedAt } from '../test/support/cache.ts';
import { freePorts } from '../test/support/ports.ts';

export interface S3Request {
  readonly path: string;
  readonly start: number;
  end: number;
  bytes: number;
}

export interface SlowS3 {
  readonly url: string;
  /** Since it was last emptied. */
  readonly requests: S3Request[];
  stop(): void;
}

export const BUCKET = 'bench';
const PACKAGE = 'github.com/johannesboyne/gofakes3/cmd/gofakes3@v1.2.0';

/** An S3 server in memory, behind a proxy that holds each request back and notes it. */
export async function startSlowS3(delayMillis: number): Promise<SlowS3> {
  const folder = await cachedAt('gofakes3', async (GOBIN) =>
    execFileSync('go', ['install', PACKAGE], { env: { ...process.env, GOBIN } }),
  );
  const [port] = await freePorts(1);
  const flags = ['-backend', 'memory', '-host', `127.0.0.1:${port}`, '-initialbucket', BUCKET, '-quiet'];
  const child = spawn(join(folder, 'gofakes3'), flags, { stdio: 'ignore' });
  while (!(await isListening(port))) await sleep(50);

  const requests: S3Request[] = [];
  const agent = new Agent({ keepAlive: true });
  const proxy = createServer(async (incoming, response) => {
    const { method, url: path = '', headers } = incoming;
    const noted = { path, start: performance.now(), end: Infinity, bytes: 0 };
    requests.push(noted);
    await sleep(delayMillis);
    const onward = request({ host: '127.0.0.1', port, method, path, headers, agent }, (answer) => {
      noted.bytes = Number(answer.headers['content-length'] ?? 0);
      answer
        .on('end', () => (noted.end = performance.now()))
        .pipe(response.writeHead(answer.statusCode!, answer.headers));
    });
    incoming.pipe(onward.on('error', () => response.destroy()));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`,
    requests,
    stop() {
      proxy.close().closeAllConnections();
      agent.destroy();
      child.kill('SIGKILL');
    },
  };
}

/** The longest chain of requests of which each began after the last had ended. */
export function roundTripsIn(requests: readonly S3Request[]): number {
  let [count, end] = [0, 0];
  for (const each of requests.toSorted((a, b) => a.end - b.end))
    if (each.start >= end) [count, end] = [count + 1, each.end];
  return count;
}

function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy()))).on('error', () =>
      resolve(false),
    );
  });
}
