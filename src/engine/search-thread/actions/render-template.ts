import { ApiError, illegalArgument, validationFailed } from '../../../common/errors.ts';
import { parseJson } from '../../../json/parse.ts';
import { stringifyJson } from '../../../json/stringify.ts';
import { isJsonObject, tokenNameOf } from '../../../json/value.ts';
import { compileTemplate, type TemplateStyle } from '../../../mustache/mustache.ts';
import { HEAP_PER_BODY_BYTE, optionalJson, type PackedBody } from '../../../request/bodies.ts';
import { Members } from '../../../request/members.ts';
import { parseValue, stringifyValue } from '../../../script/json-values.ts';
import { paramsText, storedScript, type ScriptSource } from '../../../script/script-spec.ts';
import { textOf, type Value } from '../../../script/values.ts';
import type { ReadAction, ReadCall } from './read-action.ts';

interface TemplateRequest {
  readonly source: string | undefined;
  readonly id: string | undefined;
  /** As JSON text. */
  readonly params: string;
  /** Those of `explain` and `profile` that it switches on. */
  readonly flags: readonly string[];
}

const ESCAPE_BY_CONTENT_TYPE = new Map<string | undefined, TemplateStyle['escape']>([
  ['text/plain', 'none'],
  ['application/x-www-form-urlencoded', 'url'],
]);

/** `_render/template`. */
export const renderTemplate: ReadAction = (call) => {
  const request = parseTemplateRequest(call.body, call.params.string('id'));
  call.params.finish();
  const output = Buffer.from(render(request, call));
  // Parsing also blanks its comments.
  parseJson(output);
  return { status: 200, body: `{"template_output":${output.toString()}}` };
};

/** Answers with the body of the search that a template stands for. */
export const renderSearch: ReadAction = (call) => {
  const request = parseTemplateRequest(call.body);
  const output = render(request, call);
  const search = request.flags.length > 0 ? parseJson(output) : undefined;
  if (!isJsonObject(search)) return { status: 200, body: output };
  for (const flag of request.flags) search[flag] = true;
  return { status: 200, body: stringifyJson(search) };
};

export function parseTemplateRequest(body: PackedBody, idInUrl?: string): TemplateRequest {
  const json = optionalJson(body);
  if (json === undefined) throw new ApiError('parse_exception', 'request body or source parameter is required');
  const members = new Members(json, 'search_template', 'x_content_parse_exception');
  const source = ['source', 'inline', 'template'].map((name) => readSource(members, name)).find(Boolean);
  const idInBody = members.string('id');
  const id = idInUrl ?? idInBody;
  const params = paramsText(members.object('params'));
  const flags = ['explain', 'profile'].filter((name) => members.boolean(name));
  members.finish();
  if (!source && !id) throw validationFailed('template is missing');
  if (source && id) throw illegalArgument('a template has either a [source] or an [id], not both');
  return { source, id, params, flags };
}

function readSource(members: Members, name: string): string | undefined {
  const source = members.any(name);
  if (source === undefined || typeof source === 'string') return source;
  if (isJsonObject(source)) return stringifyJson(source);
  throw members.error(`${name} doesn't support values of type: ${tokenNameOf(source)}`);
}

function render({ source = '', id, params }: TemplateRequest, { state, job }: ReadCall): string {
  const script: ScriptSource = id ? storedScript(id, state.scripts) : { lang: 'mustache', source };
  if (script.lang !== 'mustache') throw illegalArgument(`the script [${id}] is [${script.lang}], and not a template`);
  const output = compileTemplate(script.source, {
    escape: ESCAPE_BY_CONTENT_TYPE.get(script.options?.content_type) ?? 'json',
    print: (value) => textOf(value as Value),
    toJson: (value) => stringifyValue(value as Value),
  }).render(parseValue(params));
  job.charge(HEAP_PER_BODY_BYTE * output.length);
  return output;
}
