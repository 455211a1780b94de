import type { JsonOutput } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import { createIndex, ndjson, PREFIX, type Call } from '../harness/calls.ts';
import { Schema } from './schema.ts';

export interface CorpusShape {
  /** In each index. */
  readonly documents: number;
  readonly indices: number;
  /**
   * Whether documents are updated and deleted. Scores, the order of documents and the list of all terms then depend
   * on when segments merge, so nothing that shows them is asked for.
   */
  readonly churn: boolean;
  readonly forceMerge: boolean;
}

/** Rounds take these in turn. The large ones span several of the engine's windows and posting blocks. */
const SHAPES: CorpusShape[] = [
  { documents: 60, indices: 1, churn: false, forceMerge: false },
  { documents: 400, indices: 1, churn: true, forceMerge: false },
  { documents: 11_000, indices: 1, churn: false, forceMerge: false },
  { documents: 300, indices: 3, churn: false, forceMerge: false },
  { documents: 6000, indices: 1, churn: true, forceMerge: false },
  { documents: 5000, indices: 1, churn: false, forceMerge: true },
  { documents: 2500, indices: 2, churn: true, forceMerge: true },
  { documents: 1000, indices: 1, churn: false, forceMerge: false },
];

export function shapeOfRound(round: number): CorpusShape {
  return SHAPES[round % SHAPES.length];
}

/** Indices of random documents that share a schema. */
export class Corpus {
  readonly schema: Schema;
  readonly indices: string[];

  constructor(
    random: Random,
    readonly shape: CorpusShape,
  ) {
    this.schema = new Schema(random);
    this.indices = Array.from({ length: shape.indices }, (_, i) => `${PREFIX}corpus-${i}`);
  }

  /** Whether ties in a sort fall in the order in which the documents were indexed. */
  get keepsOrder(): boolean {
    return !this.shape.churn && !this.shape.forceMerge && this.indices.length === 1;
  }

  /** Sometimes of a document that does not exist. */
  randomId(random: Random): string {
    return `doc-${random.int(0, this.shape.documents * 1.1)}`;
  }

  /** Names some or all of the indices, as the path of a search does. */
  target(random: Random): string {
    return random.pick([this.indices.join(), `${PREFIX}corpus-*`, random.pick(this.indices)]);
  }

  *loadingCalls(random: Random): Iterable<Call> {
    const { documents, churn, forceMerge } = this.shape;
    for (const [nth, index] of this.indices.entries()) {
      yield createIndex(index, this.schema.mappings());
      const serialOf = (id: number): number => id * this.indices.length + nth;
      // Too few batches to start a merge, which could change the order of the documents.
      const ends = [...new Set([...random.list(1, 4, () => random.int(1, documents)), documents])];
      const deleted = new Set<number>();
      let id = 0;
      for (const end of ends.sort((a, b) => a - b)) {
        const lines: JsonOutput[] = [];
        for (; id < end; id++) {
          const source = this.schema[id === 0 ? 'firstDocument' : 'document'](random, serialOf(id));
          lines.push({ index: { _id: `doc-${id}` } }, source);
          if (!churn || !random.chance(0.25)) continue;
          const earlier = random.int(0, id);
          lines.push(...this.change(random, earlier, serialOf(earlier), deleted));
        }
        yield { route: `POST /${index}/_bulk?refresh=true`, body: ndjson(lines) };
      }
      if (!forceMerge) continue;
      yield { route: `POST /${index}/_forcemerge?max_num_segments=1` };
      yield { route: `POST /${index}/_refresh` };
    }
  }

  private change(random: Random, id: number, serial: number, deleted: Set<number>): JsonOutput[] {
    const target = { _id: `doc-${id}` };
    if (deleted.delete(id) || random.chance(0.3)) return [{ index: target }, this.schema.document(random, serial)];
    if (random.chance(0.5)) return [{ update: target }, { doc: this.schema.changes(random) }];
    deleted.add(id);
    return [{ delete: target }];
  }
}
