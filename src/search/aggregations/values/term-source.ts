import { ByteWriter } from '../../../codec/byte-writer.ts';
import { BytesTable } from '../../../codec/bytes-table.ts';
import { ApiError } from '../../../common/errors.ts';
import { toLong } from '../../../common/long.ts';
import type { Field, KeywordField, NumberField } from '../../../index/mapping/field.ts';
import { spellTerm } from '../../../index/mapping/fields/doc-values.ts';
import { javaDouble } from '../../../json/java-number.ts';
import type { JsonScalar } from '../../../json/value.ts';
import type { Task } from '../../../runtime/job.ts';
import { textOf } from '../../../script/values.ts';
import type { TimeZone } from '../../../time/time-zone.ts';
import { ownOrdinals } from '../../plan/span-cursor.ts';
import { fieldIn } from '../../plan/value-plans.ts';
import type { Scope } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { ANY_IDS } from './computed-reader.ts';
import { ScriptedReader, SourceScript, type Derivation } from './scripted-reader.ts';
import { DictionaryTerms, ScriptedTerms, type SegmentTerms } from './segment-terms.ts';
import { uninvert, UninvertedReader } from './uninverted-reader.ts';
import type { ValueReader } from './value-reader.ts';
import {
  hasFractions,
  isTypeOfTerms,
  mappedFields,
  NO_FIELD,
  noCustomFormats,
  NumberSource,
  type SourceOptions,
} from './value-source.ts';

/** For aggregations that take values of any kind. A script, or a field that no index has, gives terms by default. */
export function sourceOf(options: SourceOptions, scope: Scope, zone?: TimeZone): NumberSource | TermSource {
  const { field, valueType } = options;
  const fields = fieldsOf(field, scope);
  if (valueType === undefined && new Set(fields.map(kindOf)).size > 1) {
    throw new ApiError(
      'aggregation_execution_exception',
      `The field [${field}] of aggregation [${scope.name}] has types whose terms cannot be merged`,
    );
  }
  const isOfNumbers = valueType === undefined ? fields[0]?.family === 'number' : !isTypeOfTerms(valueType);
  return isOfNumbers ? new NumberSource(options, scope, undefined, zone) : new TermSource(options, scope);
}

function fieldsOf(name: string, scope: Scope): Field[] {
  return scope.contexts.flatMap((context): Field[] => {
    const field = fieldIn(context.index, name);
    return field?.family === 'text' && field.fielddata
      ? [field]
      : mappedFields(name, { ...scope, contexts: [context] });
  });
}

function kindOf(field: Field): string {
  if (field.family === 'keyword' && field.spell) return field.type;
  return field.family === 'number' ? 'number' : 'keyword';
}

/** A field or a script that is read as terms. Where indices map it differently, the first decides how they are spelt. */
export class TermSource {
  /** False if it is a field that no index has. */
  readonly isMapped: boolean;
  /** Set if terms are not their own text, as with addresses. */
  readonly speller: KeywordField | undefined;
  private readonly script: SourceScript | undefined;
  private readonly standIn: Buffer | undefined;

  /** A script, or a field that no index maps, is taken to have `defaultType` unless the request names a type. */
  constructor(
    private readonly options: SourceOptions,
    scope: Scope,
    defaultType = 'keyword',
  ) {
    const { field: name, format, missing, script, valueType = defaultType } = options;
    const mapped = fieldsOf(name, scope).at(0);
    if (mapped && format !== undefined) throw noCustomFormats(mapped);
    const field = mapped ?? scope.contexts[0]?.index.schema.unmappedField(name, valueType);
    this.isMapped = mapped !== undefined || (script !== undefined && name === NO_FIELD);
    this.speller = field?.family === 'keyword' && field.spell ? field : undefined;
    this.script = script && new SourceScript(script, scope);
    this.standIn = missing === undefined ? undefined : this.termOf(missing);
  }

  /** The term that a request's value stands for. */
  termOf(value: JsonScalar): Buffer {
    return this.speller?.termOf(value) ?? Buffer.from(String(value));
  }

  spell(term: string): string {
    return this.speller?.spell?.(term) ?? term;
  }

  /** For those that need only count the values. */
  *reader(scope: SegmentScope): Task<ValueReader> {
    return (yield* this.terms(scope)).reader;
  }

  /** The segment's terms, if they are those of its dictionary. Their reader may be without values. */
  *listedTerms(scope: SegmentScope): Task<DictionaryTerms | undefined> {
    const name = this.options.field;
    const field = fieldIn(scope.context.index, name);
    const isThinned = field?.family === 'text' && (field.fielddata?.min ?? field.fielddata?.max) !== undefined;
    if (this.script || field?.family === 'number' || isThinned) return undefined;
    return yield* storedTerms(name, field, this.standIn, scope, false);
  }

  *terms(scope: SegmentScope, fillsGaps = true): Task<SegmentTerms> {
    const { job, context } = scope;
    const name = this.options.field;
    const field = fieldIn(context.index, name);
    const standIn = fillsGaps ? this.standIn : undefined;
    if (!this.script && field?.family !== 'number') return yield* storedTerms(name, field, standIn, scope);

    let input: Derivation['input'];
    if (field?.family === 'number') input = yield* job.once(() => numbersAsText(field, scope));
    else if (name !== NO_FIELD) input = termsAsText(field, yield* storedTerms(name, field, undefined, scope));
    const table = new BytesTable(scope);
    const text = new ByteWriter(64, scope);
    const take: Derivation['take'] = (result, values) => {
      text.length = 0;
      if (this.speller) text.all(this.speller.termOf(textOf(result)));
      else text.text(textOf(result));
      values.add(table.intern(text.bytes, 0, text.length));
    };
    const standInId = standIn && table.intern(standIn, 0, standIn.length);
    const derivation = { script: this.script?.in(context), input, range: ANY_IDS, standIn: standInId, take };
    return new ScriptedTerms(table, new ScriptedReader(derivation, scope), job);
  }
}

function* storedTerms(
  name: string,
  field: Field | undefined,
  missing: Buffer | undefined,
  scope: SegmentScope,
  needsValues = true,
): Task<DictionaryTerms> {
  const { segment, job } = scope;
  const { constant, termPrefix = '' } = field?.family === 'keyword' ? field : {};
  const dictionary = yield* job.once(() => field && segment.terms(field.name));
  const words =
    needsValues && field?.family === 'text' && dictionary ? yield* uninvert(field, dictionary, scope) : undefined;
  const open = (standInId: number | undefined): ValueReader =>
    words && dictionary
      ? new UninvertedReader(words, dictionary.info.termCount, standInId, scope)
      : scope.reader(name, standInId);
  // A constant is in no column, so it is the stand-in of every document.
  const standIn = constant === undefined ? missing : Buffer.from(constant);
  return yield* job.once(
    () => new DictionaryTerms(dictionary, Buffer.from(termPrefix), ownOrdinals(segment, field), standIn, open, job),
  );
}

function termsAsText(field: Field | undefined, terms: DictionaryTerms): Derivation['input'] {
  const { reader, dictionary, termCount, standIn } = terms;
  const valueOf = (id: number): string => {
    if (!dictionary || id === termCount) return String(standIn);
    return field?.family === 'keyword' ? spellTerm(field, dictionary.textOf(id)) : dictionary.textOf(id);
  };
  return { reader, valueOf };
}

function numbersAsText(field: NumberField, scope: SegmentScope): Derivation['input'] {
  return {
    reader: scope.reader(field.name, undefined),
    valueOf: (value, residual) => (hasFractions(field) ? javaDouble(value) : String(toLong(value, residual))),
  };
}
