import { compareText } from '../../common/bytes.ts';
import type { CompletionField } from '../../index/mapping/fields/completion/completion.ts';
import {
  CONTEXT_END,
  contextStart,
  decodeEntry,
  heaviestIn,
  type Context,
} from '../../index/mapping/fields/completion/entries.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { Freqs, type Postings } from '../../segment/postings.ts';
import type { Segment } from '../../segment/segment.ts';
import { AcceptedTerms, type Acceptor } from '../automata/acceptor.ts';
import { codePointsOf } from '../automata/expression.ts';
import { rootOf } from '../fetch/hit-source.ts';
import { AcceptorChain, exactly, oneChar, upTo } from './acceptor-chain.ts';
import type { WantedContext } from './completion-contexts.ts';

/** What an input must start with. */
export interface Beginning {
  readonly acceptor: Acceptor;
  /** If it is fuzzy: the text that was typed. An input is boosted by the length of the start that it shares with it. */
  readonly typed?: readonly number[];
}

export interface Completion {
  readonly index: number;
  readonly segment: number;
  readonly doc: number;
  readonly text: string;
  readonly score: number;
  readonly contexts: Context[];
}

export interface CompletionSearch {
  readonly field: CompletionField;
  readonly beginning: Beginning;
  readonly context: WantedContext | undefined;
}

const BYTES_PER_COMPLETION = 300;

/** The best completions so far: each document once, and each text once if duplicates are skipped. */
export class BestCompletions {
  private readonly byDoc = new Map<string, Completion>();
  private readonly byText = new Map<string, Completion>();
  /** Best first. Of those that score the same, the one that was met first. */
  private readonly ranked: Completion[] = [];

  constructor(
    private readonly size: number,
    private readonly skipsDuplicates: boolean,
    private readonly job: Job,
  ) {}

  get all(): readonly Completion[] {
    return this.ranked;
  }

  /** The score that a further completion must pass. */
  get floor(): number {
    return this.ranked.length < this.size ? -1 : this.ranked[this.size - 1].score;
  }

  /** Says whether another document with the same entry could still be of use. */
  offer(completion: Completion): boolean {
    const { text, score, contexts } = completion;
    const sameDoc = this.byDoc.get(keyOf(completion));
    if (sameDoc?.text === text) {
      sameDoc.contexts.push(...contexts);
      completion = { ...completion, contexts: sameDoc.contexts };
    }
    if (sameDoc && sameDoc.score >= score) return true;
    const sameText = this.skipsDuplicates ? this.byText.get(text) : undefined;
    if (score <= (sameText?.score ?? this.floor)) return false;
    for (const beaten of new Set([sameDoc, sameText])) if (beaten) this.drop(beaten);
    this.ranked.splice(this.ranked.findLastIndex((other) => other.score >= score) + 1, 0, completion);
    this.byDoc.set(keyOf(completion), completion);
    this.byText.set(text, completion);
    if (this.ranked.length > this.size) this.drop(this.ranked[this.size]);
    else this.job.charge(BYTES_PER_COMPLETION);
    return true;
  }

  private drop(completion: Completion): void {
    this.ranked.splice(this.ranked.lastIndexOf(completion), 1);
    this.byDoc.delete(keyOf(completion));
    this.byText.delete(completion.text);
  }
}

function keyOf({ index, segment, doc }: Completion): string {
  return `${index} ${segment} ${doc}`;
}

export function completionOrder(a: Completion, b: Completion): number {
  return (
    b.score - a.score || compareText(a.text, b.text) || a.index - b.index || a.segment - b.segment || a.doc - b.doc
  );
}

/** Goes through one segment's entries, heaviest tier first, for as long as they can be among the best. */
export function* searchCompletions(
  { field, beginning: { acceptor, typed }, context }: CompletionSearch,
  segment: Segment,
  place: Pick<Completion, 'index' | 'segment'>,
  best: BestCompletions,
  job: Job,
): Task<void> {
  const dictionary = yield* job.once(() => segment.terms(field.name));
  if (!dictionary) return;
  const contextBoost = context?.boost ?? 0;
  const competes = (tier: number): boolean =>
    heaviestIn(tier) >= 0 && scoreOf(heaviestIn(tier), contextBoost + (typed?.length ?? 0)) > best.floor;
  const chain = new AcceptorChain([oneChar(competes), ...contextAcceptors(context), acceptor]);
  const terms = new AcceptedTerms(dictionary, chain);
  while (!terms.isDone) {
    if (!(yield* job.once(() => terms.advance()))) continue;
    const term = terms.cursor.text();
    const entry = decodeEntry(term, context !== undefined);
    const shared = typed ? sharedLength(typed, codePointsOf(term).slice(...chain.starts.slice(-2))) : 0;
    const score = scoreOf(entry.weight, contextBoost + shared);
    if (score < best.floor) continue;
    const postings = terms.cursor.postings();
    for (let block = 0, wantsMore = true; wantsMore && block < postings.blockCount; block++) {
      const docs = yield* job.once(() => liveDocsIn(segment, postings, block));
      wantsMore = docs.every((doc) =>
        best.offer({ ...place, doc, text: entry.input, score, contexts: entry.context ? [entry.context] : [] }),
      );
    }
  }
}

function contextAcceptors(context: WantedContext | undefined): Acceptor[] {
  if (!context) return [];
  const end = CONTEXT_END.charCodeAt(0);
  return [exactly(codePointsOf(contextStart(context))), context.isPrefix ? upTo(end) : exactly([end])];
}

function scoreOf(weight: number, boost: number): number {
  return weight === 0 ? boost : Math.fround(Math.fround(weight) * (boost || 1));
}

function sharedLength(typed: readonly number[], matched: readonly number[]): number {
  const differing = matched.findIndex((char, i) => char !== typed[i]);
  return differing < 0 ? matched.length : differing;
}

function liveDocsIn(segment: Segment, postings: Postings, block: number): number[] {
  const docs = Array.from(postings.docs.subarray(0, postings.decode(block, Freqs.None)));
  return docs.filter((doc) => !segment.deletions?.has(rootOf(segment, doc)));
}
