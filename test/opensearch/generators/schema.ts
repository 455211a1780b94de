import type { JsonOutput, JsonOutputObject } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import { FIELD_KINDS } from './field-kinds.ts';
import type { Field } from './field.ts';

/** A long that differs in every document, to make an order total. */
export const SERIAL = 'serial';
export const OBJECT_PATHS = ['hull', 'hull.deck', 'crew'];

interface SourceField extends Field {
  readonly dynamic: boolean;
  /** The share of documents that have the field. */
  readonly presence: number;
  readonly multiValued: boolean;
}

type Tree = { [key: string]: JsonOutput | undefined };

/** Random fields, their mapping, and documents that fit it. */
export class Schema {
  /** Those that can be searched, multi-fields included. */
  readonly fields: Field[];
  private readonly sourceFields: SourceField[];

  constructor(random: Random) {
    const dynamicShare = random.pick([0, 0.5, 1]);
    this.sourceFields = Object.entries(FIELD_KINDS).map(([name, kind]) => {
      const model = kind(random);
      return {
        ...model,
        path: random.chance(0.3) ? `${random.pick(OBJECT_PATHS)}.${name}` : name,
        dynamic: model.dynamicFrom !== undefined && random.chance(dynamicShare),
        presence: random.pick([1, 1, 0.9, 0.5, 0.03]),
        multiValued: random.chance(0.35),
      };
    });
    this.fields = this.sourceFields.flatMap((field) => [
      field,
      ...Object.entries(field.subfields ?? {}).map(([name, model]) => ({ ...model, path: `${field.path}.${name}` })),
    ]);
  }

  pickField(random: Random, suits: (field: Field) => boolean = () => true): Field {
    return random.pick(this.fields.filter(suits));
  }

  mappings(): JsonOutputObject {
    const properties: Tree = { [SERIAL]: { type: 'long' } };
    for (const { path, mapping, dynamic } of this.sourceFields) {
      if (!dynamic) put(properties, path.replaceAll('.', '.properties.').split('.'), mapping);
    }
    return { properties };
  }

  /** Comes first in an index, to give the dynamic fields their types. */
  firstDocument(random: Random, serial: number): JsonOutputObject {
    const document: Tree = { [SERIAL]: serial };
    for (const field of this.sourceFields) {
      put(document, field.path.split('.'), field.dynamicFrom ?? field.value(random));
    }
    return document;
  }

  document(random: Random, serial: number): JsonOutputObject {
    const document: Tree = { [SERIAL]: serial };
    const dotted = random.chance(0.1);
    for (const field of this.sourceFields) {
      const keys = dotted ? [field.path] : field.path.split('.');
      if (random.chance(field.presence)) put(document, keys, randomValues(random, field));
      else if (random.chance(0.1)) put(document, keys, random.pick([null, [], [null]]));
    }
    if (document.crew !== undefined && random.chance(0.1)) document.crew = [document.crew, {}];
    return document;
  }

  /** Some fields of a document, as an update gives them. */
  changes(random: Random): JsonOutputObject {
    const changes: Tree = {};
    for (const field of random.list(1, 3, () => random.pick(this.sourceFields))) {
      put(changes, field.path.split('.'), random.chance(0.15) ? null : randomValues(random, field));
    }
    return changes;
  }
}

function randomValues(random: Random, field: SourceField): JsonOutput {
  const one = (): JsonOutput => (field.oddValue && random.chance(0.1) ? field.oddValue(random) : field.value(random));
  if (!field.multiValued || random.chance(0.4)) return one();
  const values = random.list(1, 4, one);
  return random.chance(0.15) ? [...values, null, [values[0]]] : values;
}

function put(tree: Tree, [key, ...rest]: string[], value: JsonOutput): void {
  if (rest.length === 0) tree[key] = value;
  else put((tree[key] ??= {}) as Tree, rest, value);
}
