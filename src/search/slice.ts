import { hashBytes } from '../codec/hash.ts';
import { mixBits as mix } from '../codec/hash.ts';
import { illegalArgument } from '../common/errors.ts';
import type { JsonObject } from '../json/value.ts';
import { Members } from '../request/members.ts';
import type { Job, Task } from '../runtime/job.ts';
import { allocate } from '../runtime/memory.ts';
import { ID_FIELD } from '../segment/format.ts';
import type { Segment } from '../segment/segment.ts';
import { readSetting } from '../settings/settings.ts';
import { ColumnFilter } from './match/column-filter.ts';
import type { Matcher } from './match/matcher.ts';
import type { SearchableIndex } from './searchable-index.ts';

/** One of `max` disjoint shares of the documents, which is the same in every state of an index. */
export interface Slice {
  readonly field: string;
  readonly id: number;
  readonly max: number;
}

const TERMS_PER_STEP = 4096;

/** The hash of each id, by its ordinal. Every page of a scroll wants them, but they are not worth keeping for long. */
const idHashes = new WeakMap<Segment, WeakRef<Int32Array>>();

export function parseSlice(json: JsonObject): Slice {
  const members = new Members(json, 'slice', 'x_content_parse_exception');
  const field = members.string('field') ?? ID_FIELD;
  const [id = -1, max = -1] = [members.integer('id'), members.integer('max')];
  members.finish();
  if (id < 0) throw members.error('id must be greater than or equal to 0');
  if (max <= 1) throw members.error('max must be greater than 1');
  if (id >= max) throw members.error('max must be greater than id');
  return { field, id, max };
}

export function checkSlice({ field: name, max }: Slice, { schema }: SearchableIndex, isScroll: boolean): void {
  const setting = isScroll ? 'index.max_slices_per_scroll' : 'index.max_slices_per_pit';
  const limit = readSetting(schema.settings, setting);
  if (max > limit) {
    throw illegalArgument(
      `The number of slices [${max}] is too large. It must be less than [${limit}]. ` +
        `This limit can be set by changing the [${setting}] index level setting.`,
    );
  }
  const field = schema.field(name);
  if (!field) throw illegalArgument(`field ${name} not found`);
  if (name !== ID_FIELD && (field.family !== 'number' || !field.hasDocValues))
    throw illegalArgument(`cannot load numeric doc values on ${name}`);
}

/** A document without a value is in the first slice, so that the slices together leave nothing out. */
export function* inSlice(
  matcher: Matcher,
  { field, id, max }: Slice,
  { schema }: SearchableIndex,
  segment: Segment,
  job: Job,
): Task<Matcher | undefined> {
  const column = yield* job.once(() => segment.column(schema.field(field)?.name ?? field));
  if (!column) return id === 0 ? matcher : undefined;
  const hashes = field === ID_FIELD ? yield* hashesOfIds(segment, job) : undefined;
  const hashOf = (value: number): number => (hashes ? hashes[value] : mix((value | 0) ^ (value / 2 ** 32)));
  return new ColumnFilter(
    matcher,
    column,
    (value) => (value === undefined ? 0 : (hashOf(Number(value)) >>> 0) % max) === id,
    job,
  );
}

function* hashesOfIds(segment: Segment, job: Job): Task<Int32Array> {
  const known = idHashes.get(segment)?.deref();
  if (known) return known;
  const terms = segment.terms(ID_FIELD);
  const hashes = allocate(job, Int32Array, terms?.info.termCount ?? 0);
  for (let from = 0; terms && from < hashes.length; from += TERMS_PER_STEP) {
    yield* job.once(() => {
      const cursor = terms.cursor();
      cursor.seekOrdinal(from);
      for (let at = from; at < Math.min(from + TERMS_PER_STEP, hashes.length); at++, cursor.next())
        hashes[at] = hashBytes(cursor.term, 0, cursor.termLength);
    });
  }
  idHashes.set(segment, new WeakRef(hashes));
  return hashes;
}
