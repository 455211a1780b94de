import { compareText } from '../common/bytes.ts';
import { ApiError, illegalArgument, unsupported } from '../common/errors.ts';
import { matchesGlob } from '../common/glob.ts';
import { indexNotFound } from '../index/index-errors.ts';
import type { Params } from '../request/params.ts';

const MAX_NAME_BYTES = 255;
const WILDCARD_STATES = ['open', 'closed', 'hidden', 'all', 'none'];

/** The parameters that `resolveIndices` reads. */
export const INDEX_PARAMS = ['index', 'ignore_unavailable', 'allow_no_indices', 'expand_wildcards', 'ignore_throttled'];

export function checkIndexName(name: string): void {
  const problem = problemWithName(name);
  if (problem === undefined) return;
  const details = { index: name, index_uuid: '_na_' };
  throw new ApiError('invalid_index_name_exception', `Invalid index name [${name}], ${problem}`, { details });
}

function problemWithName(name: string): string | undefined {
  if (name.startsWith('<') && name.endsWith('>')) throw unsupported('date math in index names');
  if (name === '' || name === '.' || name === '..') return "must not be empty, '.' or '..'";
  if (/[\\/*?"<>| ,#:]/.test(name))
    return 'must not contain the following characters [ , ", *, \\, <, |, ,, >, /, ?, #, :]';
  if (/^[_+-]/.test(name)) return "must not start with '_', '-', or '+'";
  if (name !== name.toLowerCase()) return 'must be lowercase';
  const length = Buffer.byteLength(name);
  return length > MAX_NAME_BYTES ? `index name is too long, (${length} > ${MAX_NAME_BYTES})` : undefined;
}

/** The indices that a call names: a list of names, patterns, and exclusions after a pattern. Sorted by name. */
export function resolveIndices<Index>(params: Params, indices: ReadonlyMap<string, Index>): Index[] {
  const expression = params.string('index') ?? '_all';
  const skipsMissing = params.boolean('ignore_unavailable') ?? false;
  const allowsNone = params.boolean('allow_no_indices') ?? true;
  const states = params.list('expand_wildcards') ?? ['open'];
  params.boolean('ignore_throttled');
  for (const state of states)
    if (!WILDCARD_STATES.includes(state)) throw illegalArgument(`No valid expand wildcard value [${state}]`);
  const only = indices.get(expression);
  if (only) return [only];

  const candidates = states.includes('open') || states.includes('all') ? [...indices.keys()] : [];
  const names = new Set<string>();
  let sawPattern = false;
  for (const item of expression === '_all' ? ['*'] : expression.split(',')) {
    if (item.startsWith('_') || item.startsWith('<')) checkIndexName(item);
    if (sawPattern && item.startsWith('-')) {
      for (const name of names) if (matchesGlob(item.slice(1), name)) names.delete(name);
    } else if (item.includes('*')) {
      const matches = candidates.filter((name) => matchesGlob(item, name));
      if (matches.length === 0 && !allowsNone) throw indexNotFound(item);
      for (const name of matches) names.add(name);
      sawPattern = true;
    } else if (indices.has(item)) names.add(item);
    else if (!skipsMissing) throw indexNotFound(item);
  }
  if (names.size === 0 && !allowsNone) throw indexNotFound(expression);
  return [...names].sort(compareText).map((name) => indices.get(name) as Index);
}
