import { illegalArgument, validationFailed } from '../common/errors.ts';
import { readJson } from '../json/parse.ts';
import { JsonScanner } from '../json/scanner.ts';
import { Members } from './members.ts';

/** One search of `_msearch`, as if it had come with a URL of its own. */
export interface SubSearch {
  readonly params: Readonly<Record<string, string>>;
  readonly body: Buffer;
}

const NEWLINE = 0x0a;
const MAX_SEARCHES = 10_000;
const HEADER_MEMBERS = [
  'index',
  'allow_no_indices',
  'allow_partial_search_results',
  'cancel_after_time_interval',
  'ccs_minimize_roundtrips',
  'expand_wildcards',
  'ignore_throttled',
  'ignore_unavailable',
  'preference',
  'request_cache',
  'routing',
  'search_type',
];

const OTHER_SPELLINGS: Readonly<Record<string, string | undefined>> = {
  index: 'indices',
  allow_no_indices: 'allowNoIndices',
  cancel_after_time_interval: 'cancelAfterTimeInterval',
  ccs_minimize_roundtrips: 'ccsMinimizeRoundtrips',
  expand_wildcards: 'expandWildcards',
  ignore_throttled: 'ignoreThrottled',
  ignore_unavailable: 'ignoreUnavailable',
  request_cache: 'requestCache',
  search_type: 'searchType',
};

/** Splits a body of alternating headers and searches. The searches are not looked into. */
export function splitMultiSearch(body: Buffer): SubSearch[] {
  if (body.at(-1) !== NEWLINE) throw illegalArgument('The msearch request must be terminated by a newline [\\n]');
  const searches: SubSearch[] = [];
  for (let start = body[0] === NEWLINE ? 1 : 0; start < body.length;) {
    const headerEnd = body.indexOf(NEWLINE, start);
    const params = readHeader(new JsonScanner().reset(body, start, headerEnd));
    const end = body.indexOf(NEWLINE, headerEnd + 1);
    if (end < 0 && params) throw illegalArgument('The last header of the msearch request has no search after it');
    if (end < 0) break;
    if (searches.push({ params: params ?? {}, body: body.subarray(headerEnd + 1, end) }) > MAX_SEARCHES) {
      throw illegalArgument(`An msearch request may hold at most [${MAX_SEARCHES}] searches`);
    }
    start = end + 1;
  }
  if (searches.length === 0) throw validationFailed('no requests added');
  return searches;
}

/** Undefined for a blank line. */
function readHeader(scanner: JsonScanner): Record<string, string> | undefined {
  if (scanner.atEnd()) return undefined;
  const members = new Members(readJson(scanner), 'msearch header', 'illegal_argument_exception');
  scanner.expectEnd();
  const params: Record<string, string> = {};
  for (const name of HEADER_MEMBERS) {
    const value = (members.strings(name) ?? members.strings(OTHER_SPELLINGS[name] ?? name))?.join(',');
    if (value) params[name] = value;
  }
  members.finish();
  return params;
}
