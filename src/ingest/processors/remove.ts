import { illegalArgument } from '../../common/errors.ts';
import { textOf } from '../../script/values.ts';
import type { IngestDocument } from '../pipeline/document.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { templatedText } from '../pipeline/templates.ts';
import { isPresent } from './field-input.ts';

export const remove: ProcessorType = (options) => {
  const removed = options.oneOrMore('field')?.map((field) => templatedText(field));
  const kept = options.oneOrMore('exclude_field')?.map((field) => templatedText(field));
  const ignoresMissing = options.boolean('ignore_missing');
  if (!removed === !kept) throw options.error('field', 'either field or exclude_field must be set');

  return (doc) => {
    for (const template of removed ?? []) {
      const field = template(doc);
      if (!isPresent(doc, field, ignoresMissing)) continue;
      checkRemovable(doc, field);
      doc.remove(field);
    }
    const names = kept?.map((template) => template(doc)).filter((name) => name !== '');
    if (names?.length) doc.removeWhere((name) => !names.includes(name));
  };
};

function checkRemovable({ fields }: IngestDocument, field: string): void {
  const problem = `cannot remove metadata field [${field}]`;
  if (field === '_index' || field === '_version' || field === '_version_type') throw illegalArgument(problem);
  if (field !== '_id') return;
  const type = textOf(fields.get('_version_type') ?? 'internal');
  if (type === 'internal') return;
  const version = `version: ${textOf(fields.get('_version') ?? null)}, version_type: ${type}`;
  throw illegalArgument(`${problem} when specifying external version for the document, ${version}`);
}
