import { compileTemplate, type TemplateStyle } from '../../mustache/mustache.ts';
import { stringifyValue } from '../../script/json-values.ts';
import { textOf, type Value } from '../../script/values.ts';
import type { IngestDocument } from './document.ts';

/** Something in a processor's options that may name the document's fields, as `{{field}}`. */
export type Templated<T> = (doc: IngestDocument) => T;

export type Escape = TemplateStyle['escape'];

export function templatedText(source: string, escape: Escape = 'json'): Templated<string> {
  if (!source.includes('{{')) return () => source;
  const template = compileTemplate(source, {
    escape,
    print: (value) => textOf(value as Value),
    toJson: (value) => stringifyValue(value as Value),
  });
  return ({ fields, ingest }) => template.render(fields, { _source: fields, _ingest: ingest });
}

/** Each result is a value of its own, which later processors may change. */
export function templatedValue(value: Value, escape: Escape): Templated<Value> {
  if (typeof value === 'string') return templatedText(value, escape);
  if (Array.isArray(value)) {
    const parts = value.map((part) => templatedValue(part, escape));
    return (doc) => parts.map((part) => part(doc));
  }
  if (!(value instanceof Map)) return () => value;
  const members = Array.from(value, (entry) => entry.map((part) => templatedValue(part, escape)));
  return (doc) => new Map(members.map(([key, member]) => [key(doc), member(doc)]));
}
