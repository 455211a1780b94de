import { validateHeaderName, validateHeaderValue } from 'node:http';
import { LONGEST_TIMER_MILLIS } from '../../backend/cancel-after.ts';
import { illegalArgument } from '../../common/errors.ts';
import { parseDuration } from '../../common/units.ts';
import { stringifyJson } from '../../json/stringify.ts';
import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Remote } from '../by-query/plan.ts';

const DEFAULT_TIMEOUT = '30s';
/** A URL forgets a port that is its scheme's own, so the text is asked. */
const WITH_PORT = /^https?:\/\/[^/?#]+:\d+(\/[^?#]*)?$/i;
/** These say how a message is framed, which is the HTTP client's business. */
const RESERVED_HEADERS = [
  'accept-encoding',
  'connection',
  'content-length',
  'expect',
  'keep-alive',
  'transfer-encoding',
  'upgrade',
];

/** `path` has the indices, and for Elasticsearch 6 perhaps a type. The description has no secret in it. */
export function parseRemote(
  json: JsonObject,
  path: readonly string[],
  search: JsonObject,
): { remote: Remote; description: string } {
  const members = new Members(json, 'remote', 'x_content_parse_exception');
  const url = parseHost(members.string('host'));
  const username = members.string('username') ?? (decode(url.username) || undefined);
  const password = members.string('password') ?? (decode(url.password) || undefined);
  const apiKey = members.string('api_key');
  const headers = parseHeaders(members.object('headers') ?? {});
  const [connectTimeoutMillis, socketTimeoutMillis] = ['connect_timeout', 'socket_timeout'].map((name) => {
    const millis = parseDuration(members.string(name) ?? DEFAULT_TIMEOUT, name);
    return Math.ceil(Math.min(Math.max(millis, 0), LONGEST_TIMER_MILLIS));
  });
  const unknown = members.remaining();
  if (unknown.length > 0) throw illegalArgument(`Unsupported fields in [remote]: [${unknown.join(',')}]`);
  if ((username === undefined) !== (password === undefined))
    throw illegalArgument('[username] and [password] must be given together');
  if (username !== undefined)
    setHeader(headers, 'authorization', `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`);
  if (apiKey !== undefined) setHeader(headers, 'authorization', `ApiKey ${apiKey}`);

  const isSecure = url.protocol === 'https:';
  const port = url.port || (isSecure ? '443' : '80');
  const pathPrefix = url.pathname.replace(/\/$/, '');
  const description = [
    isSecure && 'scheme=https',
    `host=${url.hostname} port=${port}`,
    pathPrefix && `pathPrefix=${pathPrefix}`,
    `query=${stringifyJson(search.query ?? { match_all: {} })}`,
    username !== undefined && `username=${username} password=<<>>`,
  ];
  const remote = {
    origin: url.origin,
    authority: `${url.hostname}:${port}`,
    pathPrefix,
    searchPath: `/${path.map(encode).join('/')}/_search`,
    wantsWholeSource: search._source === undefined,
    headers,
    connectTimeoutMillis,
    socketTimeoutMillis,
  };
  return { remote, description: description.filter(Boolean).join(' ') };
}

function parseHost(host: string | undefined): URL {
  if (host === undefined) throw illegalArgument('[host] must be specified to reindex from a remote cluster');
  if (WITH_PORT.test(host) && URL.canParse(host)) return new URL(host);
  const shown = host.slice(host.lastIndexOf('@') + 1);
  throw illegalArgument(`[host] must be of the form [scheme]://[host]:[port](/[pathPrefix])? but was [${shown}]`);
}

function parseHeaders(json: JsonObject): Map<string, string> {
  const headers = new Map([['content-type', 'application/json']]);
  for (const [name, value] of Object.entries(json)) {
    if (typeof value !== 'string')
      throw illegalArgument(`Expected [headers] to be an object containing strings, but [${name}] is not one`);
    if (RESERVED_HEADERS.includes(name.toLowerCase())) throw illegalArgument(`the header [${name}] cannot be set`);
    setHeader(headers, name.toLowerCase(), value);
  }
  return headers;
}

function setHeader(headers: Map<string, string>, name: string, value: string): void {
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
  } catch {
    throw illegalArgument(`the header [${name}] has characters that HTTP does not allow`);
  }
  headers.set(name, value);
}

/** Lone surrogates, which no URL can spell, become replacement characters. */
function encode(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw illegalArgument('the credentials in [host] have invalid percent-encoding');
  }
}
