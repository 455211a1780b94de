import { performance } from 'node:perf_hooks';
import { Recent } from '../common/recent.ts';
import type { Embedding } from './model.ts';

/** Longer texts are seldom asked twice, and would make the size mean little. */
const LONGEST_KEY = 4096;

/** The embeddings of recent queries. */
export class QueryCache {
  private readonly entries: Recent<string, { readonly embedding: Embedding; readonly until: number }>;

  constructor(
    size: number,
    private readonly maxAgeMillis: number,
  ) {
    this.entries = new Recent(size);
  }

  get(key: string): Embedding | undefined {
    const entry = this.entries.get(key);
    this.entries.delete(key);
    if (!entry || performance.now() >= entry.until) return undefined;
    this.entries.set(key, entry);
    return entry.embedding;
  }

  set(key: string, embedding: Embedding): void {
    if (key.length <= LONGEST_KEY) this.entries.set(key, { embedding, until: performance.now() + this.maxAgeMillis });
  }
}
