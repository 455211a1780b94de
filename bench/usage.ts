import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const MEGABYTE = 1e6;

export function residentBytes(pid: number): number {
  // Starting a program would hold up the clients, which run in this process.
  const path = `/proc/${pid}/status`;
  if (existsSync(path)) return 1024 * Number(/VmRSS:\s*(\d+)/.exec(readFileSync(path, 'latin1'))?.[1]);
  return 1024 * Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' }));
}

/** The processor time of all the process's threads. Undefined on systems other than Linux. */
export function cpuMilliseconds(pid: number): number | undefined {
  const path = `/proc/${pid}/stat`;
  if (!existsSync(path)) return undefined;
  const [userTicks, systemTicks] = readFileSync(path, 'latin1').split(') ')[1].split(' ').slice(11, 13);
  return 10 * (Number(userTicks) + Number(systemTicks));
}

export function folderBytes(folder: string): number {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => statSync(join(folder, name), { throwIfNoEntry: false }))
    .reduce((sum, stats) => sum + (stats?.isFile() ? stats.size : 0), 0);
}

/** What some work gives, and the most megabytes that a process was seen to have meanwhile. */
export async function peakResident<T>(pid: number, work: Promise<T>): Promise<[T, number]> {
  let most = residentBytes(pid);
  const timer = setInterval(() => (most = Math.max(most, residentBytes(pid))), 250);
  return [await work.finally(() => clearInterval(timer)), most / MEGABYTE];
}
