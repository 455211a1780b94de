import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

export interface BallastProcess {
  readonly url: string;
  readonly pid?: number;
  readonly data: string;
  /** Ends the server and deletes its data. */
  stop(): Promise<void>;
}

/** Runs `ballast serve` for code outside a test file: the benchmark, and a suite's global setup. */
export async function startBallast(...args: string[]): Promise<BallastProcess> {
  const data = await mkdtemp(join(tmpdir(), 'ballast-data-'));
  const child = spawn(process.execPath, [CLI, 'serve', '--port', '0', '--data', data, ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const kill = (): boolean => child.kill('SIGKILL');
  process.once('exit', kill);
  const stop = async (): Promise<void> => {
    process.off('exit', kill);
    kill();
    await exited;
    await rm(data, { recursive: true, force: true });
  };

  for await (const line of createInterface(child.stdout)) {
    const url = /is ready at (\S+)/.exec(line)?.[1];
    if (!url) continue;
    setImmediate(() => child.stdout.resume()); // A full pipe would block the server.
    return { url, pid: child.pid, data, stop };
  }
  await stop();
  throw new Error('Ballast exited before it was ready');
}
