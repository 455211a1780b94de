import { ApiError, illegalArgument, unsupported } from '../common/errors.ts';
import { parseJson } from '../json/parse.ts';
import { isJsonObject } from '../json/value.ts';
import { compileTemplate } from '../mustache/mustache.ts';
import { Members } from '../request/members.ts';
import { compileScript, MAX_SCRIPT_BYTES } from './compile.ts';
import { CONTEXTS, type ContextName } from './contexts.ts';
import { parseValue, stringifyValue } from './json-values.ts';
import type { ScriptSource } from './script-spec.ts';
import type { ValueMap } from './values.ts';

const MAX_BODY_BYTES = 10 * 1024 ** 2;
/** OpenSearch has these too. */
const OTHER_CONTEXTS = /^(aggs_\w+|analysis|derived_field|interval|similarity(_weight)?|template)$/;

export function parseStoredScript(id: string, body: Buffer): ScriptSource {
  const tooLarge = (size: number): ApiError =>
    illegalArgument(
      `exceeded max allowed stored script size in bytes [${MAX_SCRIPT_BYTES}] with size [${size}] for script [${id}]`,
    );
  if (body.length > MAX_BODY_BYTES) throw tooLarge(body.length);
  const outer = new Members(parseJson(body), 'stored script');
  const json = outer.object('script');
  outer.finish();
  const members = new Members(json ?? {}, 'stored script source', 'x_content_parse_exception');
  const lang = members.string('lang');
  const isObject = isJsonObject(members.any('source'));
  const source = isObject ? objectSourceIn(body) : (members.string('source') ?? members.string('code'));
  const options = Object.entries(members.object('options') ?? {});
  // OpenSearch drops the parameters of a stored script: each use brings its own.
  members.object('params');
  members.finish();
  if (!lang) throw illegalArgument(lang === undefined ? 'must specify lang for stored script' : 'lang cannot be empty');
  if (!source)
    throw illegalArgument(source === undefined ? 'must specify source for stored script' : 'source cannot be empty');
  if (Buffer.byteLength(source) > MAX_SCRIPT_BYTES) throw tooLarge(Buffer.byteLength(source));
  const [[name, type] = [], other] = options;
  if (other || (name !== undefined && (name !== 'content_type' || typeof type !== 'string')))
    throw illegalArgument(`illegal compiler options [${options.map(([key]) => key).join(', ')}] specified`);
  const contentType = isObject ? 'application/json; charset=UTF-8' : (type as string | undefined);
  return { lang, source, options: contentType === undefined ? undefined : { content_type: contentType } };
}

/** As text, with the kinds of its numbers and the order of its keys. */
function objectSourceIn(body: Buffer): string {
  const script = (parseValue(body) as ValueMap).get('script') as ValueMap;
  return stringifyValue(script.get('source') ?? null);
}

/** As in OpenSearch, a script is compiled only if its context is named: nothing else tells what variables it has. */
export function checkStoredScript(id: string, { lang, source }: ScriptSource, context: string | undefined): void {
  // These only name a function, which is looked up when they are used.
  if (lang === 'knn' || lang === 'vector') return;
  if (lang === 'expression') throw unsupported(`the script language [${lang}]`);
  if (lang !== 'painless' && lang !== 'mustache')
    throw illegalArgument(`unable to put stored script with unsupported lang [${lang}]`);
  if (context === undefined) return;
  if (lang === 'mustache' && context === 'template') compileTemplate(source, { escape: 'json' });
  else if (Object.hasOwn(CONTEXTS, context))
    compileScript({ source, lang, params: '{}' }, context as ContextName, new Map());
  else if (OTHER_CONTEXTS.test(context)) throw unsupported(`the script context [${context}]`);
  else {
    const cause = illegalArgument(`Unknown context [${context}]`);
    throw new ApiError('illegal_argument_exception', `failed to parse/compile stored script [${id}]`, { cause });
  }
}
