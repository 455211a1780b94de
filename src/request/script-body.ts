import { illegalArgument } from '../common/errors.ts';
import { spellingOf } from '../json/spelling.ts';
import { stringifyJson } from '../json/stringify.ts';
import { isJsonObject, type Json, type JsonObject } from '../json/value.ts';
import { Members } from './members.ts';

/** A script as a request gives it. It is plain data, with either a source or the id of a stored script. */
export interface ScriptSpec {
  readonly source?: string;
  readonly id?: string;
  readonly lang: string;
  /** A JSON object, as text so that its numbers keep their kinds. */
  readonly params: string;
}

export function parseScript(json: Json, defaultLang = 'painless'): ScriptSpec {
  if (typeof json === 'string') return { source: json, lang: defaultLang, params: '{}' };
  const members = new Members(json, 'script', 'x_content_parse_exception');
  const script = readScript(members, defaultLang);
  members.finish();
  return script;
}

/** Reads a script from an object that has other members too. */
export function readScript(members: Members, defaultLang = 'painless'): ScriptSpec {
  const source = readSource(members, 'source') ?? readSource(members, 'inline');
  const id = members.string('id') ?? members.string('stored');
  const lang = members.string('lang');
  const options = Object.keys(members.object('options') ?? {});
  const params = paramsText(members.object('params'));
  if (source !== undefined && id !== undefined)
    members.within('id', () => {
      throw illegalArgument('must only use one of [source, id] when specifying a script');
    });
  if (source !== undefined) {
    if (options.some((name) => name !== 'content_type'))
      throw illegalArgument(`illegal compiler options [${options.join(', ')}] specified`);
    return { source, lang: lang ?? defaultLang, params };
  }
  if (id === undefined)
    throw illegalArgument('must specify either [source] for an inline script or [id] for a stored script');
  if (lang !== undefined) throw illegalArgument('illegally specified <lang> for a stored script');
  if (options.length > 0) throw illegalArgument('field [options] cannot be specified using a stored script');
  return { id, lang: defaultLang, params };
}

/** A template's source may be an object, which stands for its own text. */
function readSource(members: Members, name: string): string | undefined {
  const source = members.any(name);
  return isJsonObject(source) ? stringifyJson(source) : members.string(name);
}

/** The text of a member called `params`, with its numbers as the request spelt them. */
export function paramsText(params: JsonObject | undefined): string {
  return params ? (spellingOf(params) ?? stringifyJson(params)) : '{}';
}
