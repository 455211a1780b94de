import { illegalArgument, type ApiError } from '../../common/errors.ts';
import { formatBytes } from '../../common/units.ts';
import { DateTime } from '../../script/library/time/date-time.ts';
import { areEqual, classNameOf, Walk, type Value, type ValueMap } from '../../script/values.ts';
import { partOf, pathOf, type FieldPath } from './field-path.ts';

/** These stand among the fields of the source while a pipeline runs. */
export const METADATA_FIELDS = [
  '_index',
  '_id',
  '_routing',
  '_version',
  '_version_type',
  '_if_seq_no',
  '_if_primary_term',
] as const;

export function isMetadataField(name: Value): boolean {
  return (METADATA_FIELDS as readonly Value[]).includes(name);
}

/** Processors may add this much to a document, and some multiple of its own size. */
const FREE_GROWTH = 1024 * 1024;
const GROWTH_PER_BYTE = 16;
/** The most that a byte of JSON comes to in `sizeOf`. */
const SIZE_PER_BYTE = 8;

/** A document on its way through pipelines. */
export class IngestDocument {
  /** What paths and templates know as `_ingest`. */
  readonly ingest: ValueMap;
  isDropped = false;
  /** The time that processors have worked on it, without that in which it waited for others. */
  millis = 0;
  private readonly maxGrowth: number;
  private growth = 0;

  constructor(
    readonly fields: ValueMap,
    private readonly sourceBytes: number,
  ) {
    this.ingest = new Map<Value, Value>().set('timestamp', new DateTime('ZonedDateTime', Date.now()));
    this.maxGrowth = FREE_GROWTH + GROWTH_PER_BYTE * sourceBytes;
  }

  /** Undefined if the field is missing. */
  find(field: string): Value | undefined {
    const path = pathOf(field);
    let holder: Value | undefined = this.rootOf(path);
    for (const part of path.parents) holder = partOf(holder, part);
    return partOf(holder, path.leaf);
  }

  /** Throws if the field is missing. */
  get(field: string): Value {
    const path = pathOf(field);
    return path.resolve(this.holderOf(path), path.leaf);
  }

  /** Makes the maps that are missing on the way. */
  set(field: string, value: Value): void {
    const path = pathOf(field);
    let holder: Value = this.rootOf(path);
    for (const part of path.parents) {
      if (holder instanceof Map && !holder.has(part)) {
        this.grow(sizeOf(part));
        holder.set(part, new Map());
      }
      holder = path.resolve(holder, part);
    }
    const old = partOf(holder, path.leaf);
    this.grow(sizeOf(value) - (old === undefined ? -path.leaf.length : sizeOf(old)));
    if (holder instanceof Map) holder.set(path.leaf, value);
    else if (Array.isArray(holder)) holder[path.positionIn(holder, path.leaf)] = value;
    else {
      const parent = holder === null ? 'null parent' : `parent object of type [${classNameOf(holder)}]`;
      throw path.error(`cannot set [${path.leaf}] with ${parent}`);
    }
  }

  /** Adds a value, or each of a list. A field that is not a list becomes one if anything is added. */
  append(field: string, value: Value, allowsDuplicates = true): void {
    const old = this.find(field);
    const list = Array.isArray(old) ? old : old === undefined ? [] : [old];
    for (const added of Array.isArray(value) ? value : [value]) {
      if (!allowsDuplicates && list.some((each) => areEqual(each, added))) continue;
      if (list === old) this.grow(sizeOf(added));
      list.push(added);
    }
    if (list !== old && (old === undefined || allowsDuplicates || list.length > 1)) this.set(field, list);
  }

  /** Returns what puts the field back. */
  remove(field: string): () => void {
    const path = pathOf(field);
    const holder = this.holderOf(path);
    const value = path.resolve(holder, path.leaf, 'remove');
    const size = sizeOf(value) + path.leaf.length;
    this.growth -= size;
    if (Array.isArray(holder)) holder.splice(Number(path.leaf), 1);
    else (holder as ValueMap).delete(path.leaf);
    return () => {
      this.growth += size;
      if (Array.isArray(holder)) holder.splice(Number(path.leaf), 0, value);
      else (holder as ValueMap).set(path.leaf, value);
    };
  }

  /** Removes the fields at the top of the source that pass a test. */
  removeWhere(test: (name: string) => boolean): void {
    for (const name of this.fields.keys())
      if (typeof name === 'string' && !isMetadataField(name) && test(name)) this.fields.delete(name);
  }

  /** Throws if the document could not take this much more. */
  checkRoom(size: number): void {
    if (this.growth + size > this.maxGrowth)
      throw illegalArgument(`pipelines may add at most [${formatBytes(this.maxGrowth)}] to a document of this size`);
  }

  /** Measures all of it, after changes that were not made through these methods. */
  checkSize(size = sizeOf(this.fields)): void {
    this.checkRoom(size - SIZE_PER_BYTE * this.sourceBytes - this.growth);
  }

  private grow(size: number): void {
    this.checkRoom(size);
    this.growth += size;
  }

  private rootOf(path: FieldPath): ValueMap {
    return path.isIngest ? this.ingest : this.fields;
  }

  private holderOf(path: FieldPath): Value {
    let holder: Value = this.rootOf(path);
    for (const part of path.parents) holder = path.resolve(holder, part);
    return holder;
  }
}

export function cannotCast(what: string, value: NonNullable<Value>, wanted: string): ApiError {
  return illegalArgument(`${what} of type [${classNameOf(value)}] cannot be cast to [${wanted}]`);
}

function sizeOf(value: Value): number {
  if (typeof value === 'string') return 8 + value.length;
  return typeof value === 'object' ? measure(value, new Walk(), 0).size : 8;
}

function measure(value: Value, walk: Walk, depth: number): Walk {
  walk.visit(value, depth);
  if (value instanceof Map) for (const key of value.keys()) walk.visit(key, depth);
  if (value instanceof Map || value instanceof Set || Array.isArray(value))
    for (const part of value.values()) measure(part, walk, depth + 1);
  return walk;
}
