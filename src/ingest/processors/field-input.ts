import { illegalArgument } from '../../common/errors.ts';
import { classNameOf, textOf, type Value } from '../../script/values.ts';
import { cannotCast, type IngestDocument } from '../pipeline/document.ts';
import type { Options } from '../pipeline/options.ts';
import type { Processor } from '../pipeline/processor.ts';

const STRING = 'java.lang.String';

/** The field that a processor reads. Its readers give undefined where `ignore_missing` lets the processor pass. */
export class FieldInput {
  /** `action` ends the sentence "field [x] is null, cannot…". */
  constructor(
    readonly name: string,
    private readonly ignoresMissing: boolean,
    private readonly action: string,
  ) {}

  static of(options: Options, action = 'process it'): FieldInput {
    return new FieldInput(options.requiredString('field'), options.boolean('ignore_missing'), action);
  }

  value(doc: IngestDocument): NonNullable<Value> | undefined {
    const value = this.ignoresMissing ? doc.find(this.name) : doc.get(this.name);
    if (value !== null || this.ignoresMissing) return value ?? undefined;
    throw illegalArgument(`field [${this.name}] is null, cannot ${this.action}.`);
  }

  string(doc: IngestDocument): string | undefined {
    const value = this.value(doc);
    if (value === undefined || typeof value === 'string') return value;
    throw cannotCast(`field [${this.name}]`, value, STRING);
  }

  list(doc: IngestDocument): Value[] | undefined {
    const value = this.value(doc);
    if (value === undefined || Array.isArray(value)) return value;
    throw cannotCast(`field [${this.name}]`, value, 'java.util.List');
  }
}

/** A processor that turns a string, or each of a list, into something else. */
export function stringProcessor(options: Options, change: (text: string, doc: IngestDocument) => Value): Processor {
  const input = FieldInput.of(options);
  const target = options.string('target_field') ?? input.name;
  const changeElement = (element: Value, doc: IngestDocument): Value => {
    if (typeof element === 'string') return change(element, doc);
    const what = `value [${textOf(element)}] of type [${element === null ? 'null' : classNameOf(element)}]`;
    throw illegalArgument(`${what} in list field [${input.name}] cannot be cast to [${STRING}]`);
  };
  return (doc) => {
    const value = input.value(doc);
    if (value === undefined) return;
    if (typeof value === 'string') return doc.set(target, change(value, doc));
    if (!Array.isArray(value)) throw cannotCast(`field [${input.name}]`, value, STRING);
    const changed = value.map((element) => changeElement(element, doc));
    doc.set(target, changed);
  };
}

/** Whether a field that a template names is there. Throws if it is not, unless that is to be ignored. */
export function isPresent(doc: IngestDocument, field: string, ignoresMissing: boolean, role = 'field'): boolean {
  if (field !== '' && doc.find(field) !== undefined) return true;
  if (ignoresMissing) return false;
  throw illegalArgument(field === '' ? `${role} path cannot be null nor empty` : `${role} [${field}] doesn't exist`);
}
