import { illegalArgument } from '../../common/errors.ts';
import { Job, runNow, type Task } from '../../runtime/job.ts';
import type { RecordsInfo } from '../../segment/format.ts';
import { Records } from '../../segment/records.ts';
import { FolderStore } from '../../store/folder-store.ts';
import type { PageCache } from '../../store/page-cache.ts';
import type { FileRef } from '../../store/page-format.ts';
import { PagedFile } from '../../store/paged-file.ts';
import type { GraphContents } from '../graph/format.ts';
import { normalize, type Metric, type VectorSpace } from '../mapping/fields/vector/values.ts';
import type { VectorField } from '../mapping/fields/vector/vector-field.ts';
import { searchSegment } from '../nearest/segment-search.ts';
import { chooseStrategy } from '../nearest/strategy.ts';

/** A registered copy of a centroid index, as the node's state holds it. It never changes. */
export interface DictionaryEntry {
  /** Never given twice, so the cache can know the files by it. */
  readonly serial: number;
  readonly index: string;
  readonly dimension: number;
  readonly metric: Metric;
  readonly count: number;
  /** Its contents are the `RecordsInfo` of the centroids. Few centroids have no graph. */
  readonly file: FileRef;
  readonly graph?: FileRef | undefined;
}

/** Other files' keys count up from 1, and a dictionary's two down from here. */
const LAST_CACHE_KEY = 2 ** 31 - 1;
/** Candidates kept beyond those wanted. A vector on the wrong list is still found, only by more probes. */
const SPARE_CANDIDATES = 32;

export class Dictionary {
  private readonly file: PagedFile<RecordsInfo>;
  private readonly graph: PagedFile<GraphContents> | undefined;
  private readonly space: VectorSpace;

  constructor(
    name: string,
    readonly entry: DictionaryEntry,
    folder: string,
    cache: PageCache,
  ) {
    const { serial, file, graph, dimension, metric } = entry;
    const [store, arena] = [new FolderStore(folder), cache.arenaFor(serial)];
    this.file = new PagedFile(file, LAST_CACHE_KEY - 2 * serial, arena, store);
    this.graph = graph && new PagedFile(graph, LAST_CACHE_KEY - 2 * serial - 1, arena, store);
    this.space = { name, dimension, metric, element: metric === 'hamming' ? 'bit' : 'float' };
  }

  /** The numbers of the centroids that are nearest to a vector, which for the cosine must have length 1. */
  *nearest(vector: Float32Array, wanted: number, job: Job): Task<Int32Array> {
    const { space, graph } = this;
    const vectors = new Records(this.file, this.file.contents);
    const [nodeCount, k] = [vectors.count, Math.min(wanted, vectors.count)];
    const strategy = chooseStrategy(
      { space, contents: graph?.contents, nodeCount, candidateCount: nodeCount, k },
      { ef: k + SPARE_CANDIDATES, maxScanNum: nodeCount, exactBelow: 0, probedShare: 1 },
    );
    const query = { space, vector, vectors, graph, k, candidates: undefined, probed: undefined };
    return (yield* searchSegment(query, strategy, job)).ordinals;
  }

  close(): void {
    this.file.close();
    this.graph?.close();
  }
}

/** One thread's handles on the node's dictionaries. */
export class Dictionaries {
  private entries: ReadonlyMap<string, DictionaryEntry> = new Map();
  private readonly opened = new Map<string, Dictionary>();
  private readonly job = new Job();

  constructor(
    readonly folder: string,
    private readonly cache: PageCache,
  ) {}

  update(entries: ReadonlyMap<string, DictionaryEntry>): void {
    this.entries = entries;
    for (const [name, dictionary] of this.opened) {
      if (entries.get(name)?.serial === dictionary.entry.serial) continue;
      dictionary.close();
      this.opened.delete(name);
    }
  }

  of(field: VectorField): Dictionary {
    const name = field.lists?.dictionary ?? '';
    const entry = checkDictionary(field, name, this.entries.get(name));
    let dictionary = this.opened.get(name);
    if (!dictionary) this.opened.set(name, (dictionary = new Dictionary(name, entry, this.folder, this.cache)));
    return dictionary;
  }

  centroidOf(field: VectorField, components: Float32Array): number {
    const vector = field.metric === 'cosine' ? normalize(components.slice()) : components;
    return runNow(this.of(field).nearest(vector, 1, this.job))[0];
  }
}

export function checkDictionary(
  { name: field, dimension, metric }: Omit<VectorSpace, 'element'>,
  name: string,
  entry: DictionaryEntry | undefined,
): DictionaryEntry {
  if (!entry) throw illegalArgument(`Field [${field}] needs the dictionary [${name}], which is not registered`);
  if (dimension === entry.dimension && metric === entry.metric) return entry;
  throw illegalArgument(
    `Field [${field}] has [${dimension}] dimensions and the metric [${metric}], ` +
      `but the dictionary [${name}] has [${entry.dimension}] and [${entry.metric}]`,
  );
}
