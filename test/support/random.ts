import { createHash } from 'node:crypto';

/** A small seeded generator (Marsaglia's xorshift128). The same labels give the same sequence on every machine. */
export class Random {
  private readonly state: Uint32Array;

  constructor(...labels: (string | number)[]) {
    const digest = createHash('sha256').update(labels.join('/')).digest();
    this.state = Uint32Array.from([0, 4, 8, 12], (offset) => digest.readUInt32LE(offset));
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    const { state } = this;
    const mixed = state[0] ^ (state[0] << 11);
    state.copyWithin(0, 1);
    state[3] ^= (state[3] >>> 19) ^ mixed ^ (mixed >>> 8);
    return state[3] / 2 ** 32;
  }

  /** Both ends are included. */
  int(min: number, max: number): number {
    return min + Math.floor(this.fraction() * (max - min + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.int(0, choices.length - 1)];
  }

  /** Favours the first choices, as word frequencies do: each tenfold step in rank is equally likely. */
  pickSkewed<T>(choices: readonly T[]): T {
    return choices[Math.floor((choices.length + 1) ** this.fraction()) - 1];
  }

  maybe<T>(probability: number, make: () => T): T | undefined {
    return this.chance(probability) ? make() : undefined;
  }

  /** For optional members of a request: one of the choices, or undefined. */
  sometimes<T>(probability: number, choices: readonly T[]): T | undefined {
    return this.maybe(probability, () => this.pick(choices));
  }

  list<T>(minLength: number, maxLength: number, make: (i: number) => T): T[] {
    return Array.from({ length: this.int(minLength, maxLength) }, (_, i) => make(i));
  }

  shuffled<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let i = result.length - 1; i > 0; i--) {
      const j = this.int(0, i);
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}
