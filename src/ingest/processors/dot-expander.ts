import { illegalArgument } from '../../common/errors.ts';
import { textOf, type ValueMap } from '../../script/values.ts';
import { cannotCast, type IngestDocument } from '../pipeline/document.ts';
import type { ProcessorType } from '../pipeline/processor.ts';

/** The field `*` and the option `override` are Elasticsearch's. */
export const dotExpander: ProcessorType = (options) => {
  const field = options.requiredString('field');
  if (field !== '*' && !field.includes('.')) throw options.error('field', 'field does not contain a dot');
  if (field.startsWith('.') || field.endsWith('.')) throw options.error('field', "Field can't start or end with a dot");
  if (field.includes('..')) throw options.error('field', 'No space between dots');
  const parent = options.string('path');
  const overrides = options.boolean('override');

  const expand = (doc: IngestDocument, holder: ValueMap, name: string): void => {
    const value = holder.get(name);
    if (value === undefined) return;
    const path = parent === undefined ? name : `${parent}.${name}`;
    if (overrides || doc.find(path) === undefined) {
      checkParents(doc, path);
      doc.set(path, value);
    } else doc.append(path, value);
    holder.delete(name);
  };

  return (doc) => {
    const holder = parent === undefined ? doc.fields : doc.get(parent);
    if (holder === null) return;
    if (!(holder instanceof Map)) throw cannotCast(`field [${parent}]`, holder, 'java.util.Map');
    const names = field === '*' ? Array.from(holder.keys(), (key) => textOf(key)) : [field];
    for (const name of names) if (name.includes('.')) expand(doc, holder, name);
  };
};

function checkParents(doc: IngestDocument, path: string): void {
  for (let dot = path.indexOf('.', 1); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const parent = path.slice(0, dot);
    const value = doc.find(parent);
    if (value === undefined) return;
    if (!(value instanceof Map))
      throw illegalArgument(`cannot expend [${path}], because [${parent}] is not an object field, but a value field`);
  }
}
