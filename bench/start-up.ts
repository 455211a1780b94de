import { setTimeout as sleep } from 'node:timers/promises';
import { startBallast } from '../test/support/ballast-process.ts';
import { median } from './drive.ts';
import type { Row } from './table.ts';
import { MEGABYTE, residentBytes } from './usage.ts';

const STARTS = 5;
const SETTLE_MS = 1000;

/** From the start of the process to its first answer, on an empty folder, and its memory a moment later. */
export async function measureStartUp(flags: string[]): Promise<Row[]> {
  const times: number[] = [];
  const sizes: number[] = [];
  for (let i = 0; i < STARTS; i++) {
    const start = performance.now();
    const server = await startBallast(...flags);
    await (await fetch(server.url)).text();
    times.push(performance.now() - start);
    await sleep(SETTLE_MS);
    sizes.push(residentBytes(server.pid!) / MEGABYTE);
    await server.stop();
  }
  return [
    { work: 'Start to first answer', unit: 'ms', figures: { ballast: median(times) }, target: { below: 1000 } },
    { work: 'Resident memory when idle', unit: 'MB', figures: { ballast: median(sizes) }, target: { below: 120 } },
  ];
}
