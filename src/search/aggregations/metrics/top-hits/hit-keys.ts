import { compareText } from '../../../../common/bytes.ts';
import type { Task } from '../../../../runtime/job.ts';
import { numberOf, textOf } from '../../../../script/values.ts';
import type { Batch } from '../../../match/batch.ts';
import { KeyBuffers, openKeyReader, type SegmentPlace } from '../../../sort/key-readers.ts';
import type { SortField } from '../../../sort/sort-field.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { ANY_NUMBERS } from '../../values/computed-reader.ts';
import type { Rows } from '../../values/rows.ts';
import { ScriptedReader, type Derivation } from '../../values/scripted-reader.ts';
import type { LaneOrder } from './owner-heaps.ts';

/** One sort key as numbers, in one segment. */
export interface HitKey {
  readonly sign: number;
  readonly buffers: KeyBuffers;
  /** Set if the keys are not in the order of their values. */
  readonly order?: LaneOrder;
  /** Fills the buffers, as a repeatable step. */
  read(batch: Batch): void;
  /** Throws if a script has failed on one of these documents. Others of the batch may be in no bucket. */
  check?(rows: Rows): void;
}

/** The key of a script that gives no text. */
const NO_TEXT = -1;
const BYTES_PER_TEXT = 80;

export function makesText({ key }: SortField): boolean {
  return key.script?.isText ?? false;
}

/** A script's texts are added to `texts` as they come, and their keys are their positions there. */
export function* openHitKey(field: SortField, place: SegmentPlace, texts: string[], scope: SegmentScope): Task<HitKey> {
  const [sign, buffers] = [field.key.descending ? -1 : 1, new KeyBuffers(scope)];
  if (field.kind !== 'script' || field.objects) {
    const reader = yield* openKeyReader(field, place, buffers, scope.job);
    return { sign, buffers, read: (batch) => reader.read(batch) };
  }
  const take = makesText(field) ? numberTexts(texts, scope) : takeNumber;
  const reader = new ScriptedReader({ script: field.script, range: ANY_NUMBERS, standIn: NO_TEXT, take }, scope);
  const byText: LaneOrder = (a, b) =>
    sign * a === NO_TEXT ? 1 : sign * b === NO_TEXT ? -1 : sign * compareText(texts[sign * a], texts[sign * b]);
  return {
    sign,
    buffers,
    order: makesText(field) ? byText : undefined,
    read(batch) {
      reader.load(batch);
      buffers.keys.set(reader.values.subarray(0, batch.count));
    },
    check: (rows) => reader.check(rows),
  };
}

/** NaN has no place among the keys, and Java puts it after all numbers. */
const takeNumber: Derivation['take'] = (result, values) => {
  const number = numberOf(result) ?? NaN;
  values.add(Number.isNaN(number) ? Infinity : number);
};

function numberTexts(texts: string[], { job }: SegmentScope): Derivation['take'] {
  const positions = new Map<string, number>();
  return (result, values) => {
    const text = textOf(result);
    let position = positions.get(text);
    if (position === undefined) {
      job.charge(BYTES_PER_TEXT + 2 * text.length);
      positions.set(text, (position = texts.push(text) - 1));
    }
    values.add(position);
  };
}
