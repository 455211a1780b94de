import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { ACTIONS } from '../../src/backend/actions.ts';
import { fieldsOf, loadMappings, loadNames } from '../lib/fields.ts';
import { parseRequests, requestsAt } from './requests.ts';

const ROUTES = Object.values(ACTIONS).flatMap((routes: readonly string[]) =>
  routes.map((each) => ({ methods: each.split(' ')[0], parts: each.split(' ')[1].split('/').slice(1) })),
);
const METHODS = ['GET', 'POST', 'PUT', 'DELETE', 'HEAD'];
const KEYS =
  `query bool must should filter must_not match match_all match_phrase multi_match query_string term terms range gte lte exists prefix
  wildcard nested knn semantic retriever rrf aggs field size from sort _source highlight fields avg sum min max stats cardinality date_histogram
  calendar_interval histogram interval mappings properties settings aliases type script`.split(/\s+/);
const FRESH_MILLIS = 5000;

const remembered = new Map<string, { readonly until: number; readonly options: Promise<Completion[]> }>();

/** Methods and routes on a request's line, and keys and the index's fields inside its body's quotes. */
export async function complete({ state, pos, explicit }: CompletionContext): Promise<CompletionResult | null> {
  const line = state.doc.lineAt(pos);
  const before = line.text.slice(0, pos - line.from);
  const [, method, path] = /^\s*([A-Z]+)\s+\/?([^\s?]*)$/i.exec(before) ?? [];
  if (method !== undefined && METHODS.includes(method.toUpperCase())) {
    const parts = path.split('/');
    const typed = (parts.pop() as string).split(',').pop() as string;
    return { from: pos - typed.length, options: await nextParts(method.toUpperCase(), parts), validFor: /^[\w.*-]*$/ };
  }
  if (/^[A-Z]+$/i.test(before) || (explicit && before === ''))
    return { from: line.from, options: METHODS.map((label) => ({ label, apply: `${label} ` })) };

  const quoted = /"([^"]*)$/.exec(before)?.[1];
  if (quoted === undefined || before.replace(/\\./g, '').split('"').length % 2 === 1) return null;
  const index = /^\/?([^_/?][^/?]*)/.exec(
    requestsAt(parseRequests(state.doc.toString()), pos, pos).at(0)?.path ?? '',
  )?.[1];
  const fields = index === undefined ? [] : await remember(`fields ${index}`, () => fieldOptions(index));
  return { from: pos - quoted.length, options: [...fields, ...KEYS.map((label) => ({ label }))], validFor: /^[^"]*$/ };
}

async function nextParts(method: string, typed: readonly string[]): Promise<Completion[]> {
  const fits = (part: string, i: number): boolean =>
    part[0] === '{' ? i > 0 || typed[i][0] !== '_' : part === typed[i];
  const next = new Set(
    ROUTES.flatMap(({ methods, parts }) =>
      methods.includes(method) && parts.length > typed.length && parts.slice(0, typed.length).every(fits)
        ? parts[typed.length]
        : [],
    ),
  );
  const names = next.has('{index}')
    ? await remember('names', async () => (await loadNames()).map((label) => ({ label, detail: 'index', boost: 1 })))
    : [];
  return [...names, ...[...next].filter((part) => /^[^{]/.test(part)).map((label) => ({ label }))];
}

async function fieldOptions(index: string): Promise<Completion[]> {
  return fieldsOf(await loadMappings(index)).map(({ name, type }) => ({
    label: name,
    apply: JSON.stringify(name).slice(1, -1),
    detail: type,
    boost: 1,
  }));
}

/** What cannot be loaded is not offered. */
function remember(key: string, load: () => Promise<Completion[]>): Promise<Completion[]> {
  let known = remembered.get(key);
  if (!known || known.until < Date.now())
    remembered.set(key, (known = { until: Date.now() + FRESH_MILLIS, options: load().catch(() => []) }));
  return known.options;
}
