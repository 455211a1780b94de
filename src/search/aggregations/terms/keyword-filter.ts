import { illegalArgument } from '../../../common/errors.ts';
import type { Task } from '../../../runtime/job.ts';
import { allocate, withRoom } from '../../../runtime/memory.ts';
import { readSetting } from '../../../settings/settings.ts';
import { AcceptedTerms, acceptsText, type Acceptor } from '../../automata/acceptor.ts';
import { compile } from '../../automata/automaton.ts';
import { expressionOf } from '../../plan/pattern-plans.ts';
import type { Scope } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { KeyFilter } from '../values/owned-values.ts';
import { DictionaryTerms, type ScriptedTerms, type SegmentTerms } from '../values/segment-terms.ts';
import type { TermSource } from '../values/term-source.ts';
import { partitionOfTerm } from './partitions.ts';
import { patternsNeedText, type Selector, type TermFilter } from './term-filter.ts';

const enum Verdict {
  Unknown,
  Wanted,
  Unwanted,
}

/** A selector made ready. A list or an automaton can find its terms without a walk through all. */
interface Selection {
  readonly has: (term: Buffer) => boolean;
  readonly list?: readonly Buffer[];
  readonly acceptor?: Acceptor;
}

/** `include` and `exclude` for terms that are text. */
export class KeywordFilter {
  private selections: { readonly included?: Selection; readonly excluded?: Selection } | undefined;

  constructor(
    private readonly filter: TermFilter,
    private readonly source: TermSource,
    scope: Scope,
  ) {
    for (const selector of [filter.include, filter.exclude]) {
      if (selector && 'values' in selector) for (const value of selector.values) source.termOf(value);
      if (!selector || !('pattern' in selector)) continue;
      if (source.speller) throw patternsNeedText(scope.name);
      checkPattern(selector.pattern, scope);
    }
  }

  *in(terms: SegmentTerms, scope: SegmentScope): Task<KeyFilter> {
    const { include, exclude } = this.filter;
    const { included, excluded } = (this.selections ??= {
      included: include && (yield* this.prepare(include, scope)),
      excluded: exclude && (yield* this.prepare(exclude, scope)),
    });
    if (!(terms instanceof DictionaryTerms))
      return judgeOnSight(terms, (term) => (included?.has(term) ?? true) && !excluded?.has(term), scope);
    const verdicts = allocate(scope, Uint8Array, terms.idLimit);
    if (included) yield* findAll(included, terms, scope, (id) => (verdicts[id] = Verdict.Wanted));
    else verdicts.fill(Verdict.Wanted);
    if (excluded) yield* findAll(excluded, terms, scope, (id) => (verdicts[id] = Verdict.Unwanted));
    return (id) => (verdicts[id] as Verdict) === Verdict.Wanted;
  }

  private *prepare(selector: Selector, { job }: SegmentScope): Task<Selection> {
    const { source } = this;
    if ('pattern' in selector) {
      const acceptor = yield* compile(expressionOf({ syntax: 'regexp', text: selector.pattern }), job);
      return { acceptor, has: (term) => acceptsText(acceptor, term.toString()) };
    }
    if ('values' in selector) {
      const list = selector.values.map((value) => source.termOf(value));
      const texts = new Set(list.map(String));
      return { list, has: (term) => texts.has(term.toString()) };
    }
    // Addresses and binary values are held in hexadecimal.
    const bytesOf = (term: Buffer): Buffer => (source.speller ? Buffer.from(term.toString(), 'hex') : term);
    return { has: (term) => partitionOfTerm(bytesOf(term), selector.count) === selector.partition };
  }
}

function checkPattern(pattern: string, { contexts }: Scope): void {
  const { length } = pattern;
  const limit = Math.min(...contexts.map(({ index }) => readSetting(index.schema.settings, 'index.max_regex_length')));
  if (length <= limit) return void expressionOf({ syntax: 'regexp', text: pattern });
  throw illegalArgument(
    `The length of regex [${length}] used in the request has exceeded the allowed maximum of [${limit}]. ` +
      'This maximum can be set by changing the [index.max_regex_length] index level setting.',
  );
}

function* findAll(
  { has, list, acceptor }: Selection,
  terms: DictionaryTerms,
  { job }: SegmentScope,
  visit: (id: number) => void,
): Task<void> {
  const { dictionary, standIn, standInId, prefix } = terms;
  if (standIn && standInId !== undefined && has(standIn)) visit(standInId);
  if (!dictionary) return;
  if (list) {
    for (const term of list) {
      const place = yield* job.once(() => terms.placeOf(term));
      if (Number.isInteger(place)) visit(place);
    }
  } else if (acceptor && prefix.length === 0) {
    const accepted = new AcceptedTerms(dictionary, acceptor);
    yield* job.repeat(() => {
      if (accepted.advance()) visit(accepted.cursor.ordinal);
      return !accepted.isDone;
    });
  } else {
    yield* terms.readAll((id, bytes, start, end) => {
      if (has(bytes.subarray(start, end))) visit(id);
    });
  }
}

function judgeOnSight({ table }: ScriptedTerms, isWanted: (term: Buffer) => boolean, scope: SegmentScope): KeyFilter {
  let verdicts: Uint8Array = new Uint8Array(0);
  return (id) => {
    verdicts = withRoom(scope, verdicts, id + 1);
    verdicts[id] ||= isWanted(table.bytes.subarray(table.start(id), table.end(id))) ? Verdict.Wanted : Verdict.Unwanted;
    return (verdicts[id] as Verdict) === Verdict.Wanted;
  };
}
