import { readdirSync, readFileSync, realpathSync, statfsSync } from 'node:fs';
import { arch, availableParallelism, cpus, freemem, loadavg, release, totalmem, type } from 'node:os';
import { getHeapStatistics } from 'node:v8';

// Measurements of the machine and the process. Those that only Linux offers are undefined elsewhere.

export type Figures<Name extends string> = Readonly<Record<Name, number>>;

/** Shorter spans say little of how busy a processor is. */
const LEAST_SPAN_MILLIS = 1000;

/** The share of the time that was busy, between a reading and the one before. The first reading looks back to zero. */
class BusyShare {
  private last = { at: -Infinity, busy: 0, total: 0, percent: 0 };

  percent(busy: number, total: number): number {
    const { last } = this;
    if (Date.now() - last.at < LEAST_SPAN_MILLIS || total <= last.total) return last.percent;
    this.last = {
      at: Date.now(),
      busy,
      total,
      percent: Math.min(100, percentOf(busy - last.busy, total - last.total)),
    };
    return this.last.percent;
  }
}

const machineShare = new BusyShare();
const processShare = new BusyShare();

export function percentOf(part: number, whole: number): number {
  return whole === 0 ? 0 : Math.round((100 * part) / whole);
}

export function describeSystem(): Record<'name' | 'pretty_name' | 'arch' | 'version', string> &
  Figures<'available_processors' | 'allocated_processors'> {
  return {
    name: type(),
    pretty_name: /^PRETTY_NAME="(.*)"$/m.exec(systemFile('/etc/os-release'))?.[1] ?? type(),
    arch: arch(),
    version: release(),
    available_processors: availableParallelism(),
    allocated_processors: availableParallelism(),
  };
}

export function measureProcessors(): { percent: number; load_average: Figures<'1m' | '5m' | '15m'> } {
  let [busy, total] = [0, 0];
  for (const { user, nice, sys, irq, idle } of cpus().map(({ times }) => times)) {
    busy += user + nice + sys + irq;
    total += user + nice + sys + irq + idle;
  }
  const [one, five, fifteen] = loadavg().map((load) => Number(load.toFixed(2)));
  return { percent: machineShare.percent(busy, total), load_average: { '1m': one, '5m': five, '15m': fifteen } };
}

type Space = Figures<'total_in_bytes' | 'free_in_bytes' | 'used_in_bytes'>;

export function measureMemory(): Space & Figures<'free_percent' | 'used_percent'> {
  const [total, free] = [totalmem(), freemem()];
  const freePercent = percentOf(free, total);
  return { ...spaceOf(total, free), free_percent: freePercent, used_percent: 100 - freePercent };
}

export function measureSwap(): Space | undefined {
  const text = systemFile('/proc/meminfo');
  const [total, free] = [numberAfter('SwapTotal:', text), numberAfter('SwapFree:', text)];
  return total === undefined || free === undefined ? undefined : spaceOf(1024 * total, 1024 * free);
}

export function measureDisk(path: string): Figures<'total_in_bytes' | 'free_in_bytes' | 'available_in_bytes'> {
  const { bsize, blocks, bfree, bavail } = statfsSync(path);
  return { total_in_bytes: bsize * blocks, free_in_bytes: bsize * bfree, available_in_bytes: bsize * bavail };
}

/** The file system that holds a folder. */
export function describeMount(path: string): Record<'mount' | 'type', string> | undefined {
  const real = `${realpathSync(path)}/`;
  const [device, point, type] =
    systemFile('/proc/self/mounts')
      .split('\n')
      .map((line) => line.split(' '))
      .filter(([, at]) => at === '/' || real.startsWith(`${at}/`))
      .sort((a, b) => a[1].length - b[1].length)
      .at(-1) ?? [];
  return point === undefined ? undefined : { mount: `${point} (${device})`, type };
}

export interface ProcessFigures {
  readonly uptime: number;
  readonly cpu: Figures<'percent' | 'total_in_millis'>;
  readonly residentBytes: number;
  readonly virtualBytes: number | undefined;
  readonly threads: number | undefined;
  readonly openFiles: number | undefined;
  readonly mostFiles: number | undefined;
}

export function measureProcess(): ProcessFigures {
  const status = systemFile('/proc/self/status');
  const { user, system } = process.cpuUsage();
  const [busy, uptime] = [Math.floor((user + system) / 1000), Math.floor(1000 * process.uptime())];
  const virtualKb = numberAfter('VmSize:', status);
  return {
    uptime,
    cpu: { percent: processShare.percent(busy, uptime * availableParallelism()), total_in_millis: busy },
    residentBytes: process.memoryUsage.rss(),
    virtualBytes: virtualKb && 1024 * virtualKb,
    threads: numberAfter('Threads:', status),
    openFiles: status === '' ? undefined : readdirSync('/proc/self/fd').length,
    mostFiles: numberAfter('Max open files', systemFile('/proc/self/limits')),
  };
}

/** The JavaScript heap of the main thread. */
export function measureHeap(): Figures<`heap_${'used_percent' | `${'used' | 'committed' | 'max'}_in_bytes`}`> {
  const { used_heap_size: used, total_heap_size: committed, heap_size_limit: limit } = getHeapStatistics();
  return {
    heap_used_in_bytes: used,
    heap_used_percent: percentOf(used, limit),
    heap_committed_in_bytes: committed,
    heap_max_in_bytes: limit,
  };
}

export function describeRuntime(): Record<'version' | 'vm_name' | 'vm_version' | 'vm_vendor', string> &
  Record<'bundled_jdk' | 'using_bundled_jdk', boolean> {
  const { node, v8 } = process.versions;
  return {
    version: node,
    vm_name: 'V8',
    vm_version: v8,
    vm_vendor: 'Node.js',
    bundled_jdk: false,
    using_bundled_jdk: false,
  };
}

function spaceOf(total: number, free: number): Space {
  return { total_in_bytes: total, free_in_bytes: free, used_in_bytes: total - free };
}

function numberAfter(label: string, text: string): number | undefined {
  const digits = new RegExp(`^${label}\\s+(\\d+)`, 'm').exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

function systemFile(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
