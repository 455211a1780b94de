import { readSetting, type Settings } from '../../settings/settings.ts';
import { Cold, type ColdCounters } from '../cold/counters.ts';

const EXPIRY = 'index.frozen.reader.cache.expire.duration.seconds';

/** Closes the frozen indices that a thread has not searched lately, so that thousands of them cost no heap. */
export class FrozenReaders<Reader> {
  /** Least recently used first. */
  private readonly timers = new Map<Reader, NodeJS.Timeout>();

  constructor(
    public settings: Settings,
    private readonly counters: ColdCounters,
    private readonly close: (reader: Reader) => void,
  ) {}

  /** `open` makes the reader ready, unless it still is. */
  use<T>(reader: Reader, indexSettings: Settings, open: () => T): T {
    const { timers, counters, settings } = this;
    const [wasOpen, started] = [this.forget(reader), performance.now()];
    let opened: T;
    try {
      opened = open();
    } catch (error) {
      counters.add(Cold.ReaderFailures);
      throw error;
    }
    counters.add(wasOpen ? Cold.ReaderHits : Cold.ReaderLoads);
    if (!wasOpen) counters.add(Cold.ReaderLoadNanos, 1e6 * (performance.now() - started));
    const millis = Math.min(readSetting(EXPIRY in indexSettings ? indexSettings : settings, EXPIRY), 2 ** 31 - 1);
    timers.set(
      reader,
      setTimeout(() => this.evict(reader), millis),
    );
    for (const oldest of timers.keys()) {
      if (timers.size <= readSetting(settings, 'index.frozen.reader.cache.max.size')) break;
      this.evict(oldest);
    }
    return opened;
  }

  /** Says whether it was open. */
  forget(reader: Reader): boolean {
    clearTimeout(this.timers.get(reader));
    return this.timers.delete(reader);
  }

  private evict(reader: Reader): void {
    this.forget(reader);
    this.counters.add(Cold.ReaderEvictions);
    this.close(reader);
  }
}
