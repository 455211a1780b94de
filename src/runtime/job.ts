import { performance } from 'node:perf_hooks';
import { UNMETERED, type Meter } from './memory.ts';

/**
 * Work that runs in slices. It yields nothing to let other work run, or a promise to wait for.
 * Addresses in the page cache, and scratch space, are lost at every yield.
 */
export type Task<T> = Generator<Promise<unknown> | undefined, T, void>;

/** Thrown by a read whose data is not in memory and cannot be had at once. The step is run again after `arrival`. */
export class DataMiss extends Error {
  constructor(readonly arrival: Promise<unknown>) {
    super('data was read outside a repeatable step');
  }
}

/** What a task knows of its own running: its memory account and when its slice ends. */
export class Job implements Meter {
  /** Set by the scheduler. A job that has none is never interrupted. */
  sliceEnd = Infinity;

  constructor(private readonly memory: Meter = UNMETERED) {}

  charge(bytes: number): void {
    this.memory.charge(bytes);
  }

  /** Loops that read no pages ask this between blocks of work, and yield if so. */
  sliceIsOver(): boolean {
    return performance.now() >= this.sliceEnd;
  }

  /**
   * Runs `step` until it returns false. A step that misses its data is run again from its start,
   * so it must do all its reading before it changes anything.
   */
  *repeat(step: () => boolean): Task<void> {
    for (;;) {
      try {
        do {
          if (!step()) return;
        } while (!this.sliceIsOver());
      } catch (error) {
        if (!(error instanceof DataMiss)) throw error;
        yield error.arrival;
        continue;
      }
      yield;
    }
  }

  /** Calls `visit` with each number below `count`, giving way between blocks. Each call must be short, and cannot wait. */
  *forEach(count: number, visit: (index: number) => void): Task<void> {
    for (let index = 0; index < count; index++) {
      visit(index);
      if (index % 128 === 127 && this.sliceIsOver()) yield;
    }
  }

  /** Runs a step for each item, under the rule of `repeat` and in any order. Those that miss their data wait together. */
  *together<Item>(items: readonly Item[], step: (item: Item) => void): Task<void> {
    for (let left = items; left.length > 0;) {
      const missed: Item[] = [];
      let arrivals: Set<Promise<unknown>> | undefined;
      for (const item of left) {
        if (this.sliceIsOver()) yield;
        try {
          step(item);
        } catch (error) {
          if (!(error instanceof DataMiss)) throw error;
          missed.push(item);
          (arrivals ??= new Set()).add(error.arrival);
        }
      }
      if (arrivals) yield Promise.all(arrivals);
      left = missed;
    }
  }

  /** Runs one step under the rule of `repeat`, and returns its result. */
  *once<T>(step: () => T): Task<T> {
    if (this.sliceIsOver()) yield;
    for (;;) {
      try {
        return step();
      } catch (error) {
        if (!(error instanceof DataMiss)) throw error;
        yield error.arrival;
      }
    }
  }
}

/** Waits for a promise inside a task. */
export function* waitFor<T>(promise: Promise<T>): Task<T> {
  let result: T | undefined;
  yield promise.then((value) => (result = value));
  return result as T;
}

/** Runs a task that never waits, without a break. */
export function runNow<T>(task: Task<T>): T {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
    if (step.value) task.throw(new Error('a task that must not wait has waited'));
  }
}
