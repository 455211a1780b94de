import { ApiError, illegalArgument } from '../../common/errors.ts';
import { isJsonObject, type Json, type JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Query } from '../plan/plan.ts';
import { parseQuery } from '../queries/parse-query.ts';

/** How the fields that one pattern names are highlighted. */
export interface HighlightOptions {
  readonly pattern: string;
  readonly type: string;
  readonly query: Query | undefined;
  readonly preTags: readonly string[];
  readonly postTags: readonly string[];
  readonly escapesHtml: boolean;
  readonly fragmentSize: number;
  /** 0 for whole values. */
  readonly fragmentCount: number;
  /** The text before a fragment's first match that counts against its size. */
  readonly fragmentOffset: number;
  readonly fragmenter: string;
  readonly isByScore: boolean;
  readonly noMatchSize: number;
  readonly requiresFieldMatch: boolean;
  readonly matchedFields: readonly string[];
  readonly boundaryScanner: 'chars' | 'word' | 'sentence' | undefined;
  readonly boundaryChars: string;
  readonly boundaryMaxScan: number;
  readonly phraseLimit: number;
  readonly maxOffset: number | undefined;
}

const DEFAULTS: HighlightOptions = {
  pattern: '',
  type: 'unified',
  query: undefined,
  preTags: ['<em>'],
  postTags: ['</em>'],
  escapesHtml: false,
  fragmentSize: 100,
  fragmentCount: 5,
  fragmentOffset: 6,
  fragmenter: 'span',
  isByScore: false,
  noMatchSize: 0,
  requiresFieldMatch: true,
  matchedFields: [],
  boundaryScanner: undefined,
  boundaryChars: '.,!? \t\n',
  boundaryMaxScan: 20,
  phraseLimit: 256,
  maxOffset: undefined,
};

const STYLED_TAGS = Array.from({ length: 10 }, (_, i) => `<em class="hlt${i + 1}">`);

export function parseHighlight(json: JsonObject): HighlightOptions[] {
  const members = new Members(json, 'highlight', 'x_content_parse_exception');
  const isStyled = members.choice('tags_schema', ['default', 'styled']) === 'styled';
  const shared = readOptions(members, {
    ...DEFAULTS,
    preTags: isStyled ? STYLED_TAGS : DEFAULTS.preTags,
    escapesHtml: members.string('encoder') === 'html',
  });
  const fields = members.any('fields') ?? {};
  members.finish();
  return members.within('fields', () =>
    entriesOf(fields, members).map(([pattern, body]) => {
      const own = new Members(body, 'highlight_field', 'x_content_parse_exception');
      const options = readOptions(own, shared);
      const fragmentOffset = readSize(own, 'fragment_offset') ?? options.fragmentOffset;
      const matchedFields = own.strings('matched_fields') ?? [];
      own.finish();
      return { ...options, pattern, fragmentOffset, matchedFields };
    }),
  );
}

function entriesOf(fields: Json, members: Members): [string, Json][] {
  if (isJsonObject(fields)) return Object.entries(fields);
  if (Array.isArray(fields) && fields.every((each) => isJsonObject(each) && Object.keys(each).length === 1))
    return fields.flatMap((each) => Object.entries(each as JsonObject));
  throw members.error('[fields] must be an object of fields, or an array of objects with one field each');
}

function readOptions(members: Members, outer: HighlightOptions): HighlightOptions {
  const [preTags, postTags] = [readTags(members, 'pre_tags'), readTags(members, 'post_tags')];
  if (preTags && !postTags) throw new ApiError('parsing_exception', 'pre_tags are set but post_tags are not set');
  const query = members.object('highlight_query');
  const order = members.string('order');
  // Text always comes from the source, and has the same boundaries in every language. No highlighter reads the others.
  members.boolean('force_source');
  members.string('boundary_scanner_locale');
  members.boolean('highlight_filter');
  members.object('options');
  return {
    ...outer,
    type: members.string('type') ?? outer.type,
    query: query ? members.within('highlight_query', () => parseQuery(query)) : outer.query,
    preTags: preTags ?? outer.preTags,
    postTags: postTags ?? outer.postTags,
    fragmentSize: readSize(members, 'fragment_size') ?? outer.fragmentSize,
    fragmentCount: readSize(members, 'number_of_fragments') ?? outer.fragmentCount,
    fragmenter: members.string('fragmenter') ?? outer.fragmenter,
    isByScore: order === undefined ? outer.isByScore : order.toLowerCase() === 'score',
    noMatchSize: readSize(members, 'no_match_size') ?? outer.noMatchSize,
    requiresFieldMatch: members.boolean('require_field_match') ?? outer.requiresFieldMatch,
    boundaryScanner: members.choice('boundary_scanner', ['chars', 'word', 'sentence']) ?? outer.boundaryScanner,
    boundaryChars: members.string('boundary_chars') ?? outer.boundaryChars,
    boundaryMaxScan: readSize(members, 'boundary_max_scan') ?? outer.boundaryMaxScan,
    phraseLimit: readSize(members, 'phrase_limit') ?? outer.phraseLimit,
    maxOffset: readSize(members, 'max_analyzer_offset') ?? readSize(members, 'max_analyzed_offset') ?? outer.maxOffset,
  };
}

function readTags(members: Members, name: string): string[] | undefined {
  const tags = members.strings(name);
  if (tags?.length === 0) throw members.error(`[${name}] must not be empty`);
  return tags;
}

/** -1 stands for the default. */
function readSize(members: Members, name: string): number | undefined {
  const size = members.integer(name);
  if (size !== undefined && size < -1) throw illegalArgument(`[${name}] must not be negative, but was [${size}]`);
  return size === -1 ? undefined : size;
}
