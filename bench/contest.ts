import { median } from './drive.ts';
import type { Engine } from './engine.ts';
import { formatTable, type Figures, type Row } from './table.ts';

/** The engines of a run, and the figures so far. */
export class Contest {
  readonly rows: Row[] = [];

  constructor(
    readonly engines: readonly Engine[],
    /** The share of the data and of the queries to use. */
    readonly scale: number,
    /** How many times over the flights are loaded. */
    readonly times: number,
  ) {}

  scaled(count: number): number {
    return Math.max(10, Math.round(count * this.scale));
  }

  /** An even sample, so that a small run spans the same dates and topics. */
  sample<T>(items: readonly T[]): T[] {
    const length = this.scaled(items.length);
    return Array.from({ length }, (_, i) => items[Math.floor((i * items.length) / length)]);
  }

  /**
   * Measures each engine `rounds` times, alone, and returns its median. They alternate in going first, so that a
   * drift in the machine's speed falls on both.
   */
  async takeTurns(rounds: number, measure: (engine: Engine, round: number) => Promise<number>): Promise<Figures> {
    const samples = new Map(this.engines.map((engine) => [engine, [] as number[]]));
    for (let round = 0; round < rounds; round++) {
      for (const engine of round % 2 === 0 ? this.engines : this.engines.toReversed()) {
        await this.untilIdle();
        samples.get(engine)!.push(await measure(engine, round));
      }
    }
    return this.read((engine) => median(samples.get(engine)!));
  }

  async untilIdle(): Promise<void> {
    await Promise.all(this.engines.map((engine) => engine.untilIdle()));
  }

  read(figureOf: (engine: Engine) => number | undefined): Figures {
    return Object.fromEntries(this.engines.map((engine) => [engine.name, figureOf(engine)]));
  }

  record(row: Row): void {
    this.rows.push(row);
    console.error(formatTable([row]).split('\n').at(-1));
  }
}
