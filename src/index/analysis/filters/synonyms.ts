import { ApiError } from '../../../common/errors.ts';
import type { Component } from '../component.ts';
import { bounded, NO_FILTER, tokenOf, type Token } from '../token.ts';
import type { DependentFilter } from './dependent-filter.ts';
import { readSynonymRules, synonymTree, type SynonymNode } from './synonym-rules.ts';

/** One token without synonyms, or the longest row of tokens that has some. */
interface Stretch {
  readonly tokens: readonly Token[];
  readonly synonyms: readonly (readonly string[])[];
  readonly keepsOriginal: boolean;
}

const TYPE = 'SYNONYM';

export function synonymFilter(component: Component, isGraph: boolean): DependentFilter {
  const rules = readSynonymRules(component);
  const named = component.string('synonym_analyzer');
  return ({ ruleAnalyzer, findAnalyzer }) => {
    let root: SynonymNode | undefined;
    try {
      const analyzer = named === undefined ? undefined : findAnalyzer?.(named);
      root = analyzer && synonymTree(component, rules, analyzer);
    } catch (error) {
      // Stored indices may have rules that only the steps before the filter can spell, and must still open.
      if (!(error instanceof ApiError)) throw error;
    }
    const tree = root ?? synonymTree(component, rules, ruleAnalyzer());
    const layOut = isGraph ? asGraph : asStacks;
    return { apply: (tokens) => bounded(layOut(stretchesOf(tokens, tree))), inSynonyms: NO_FILTER };
  };
}

function* stretchesOf(tokens: Iterable<Token>, root: SynonymNode): Iterable<Stretch> {
  const source = tokens[Symbol.iterator]();
  const ahead: Token[] = [];
  const peek = (i: number): Token | undefined => {
    const read = i === ahead.length ? source.next() : undefined;
    if (read && !read.done) ahead.push(read.value);
    return ahead[i];
  };
  while (peek(0)) {
    let [found, length] = [root, 1];
    for (let node: SynonymNode | undefined = root, i = 0, token; node?.next && (token = peek(i++));) {
      node = node.next.get(token.text);
      if (node?.synonyms) [found, length] = [node, i];
    }
    const { synonyms, keepsOriginal = true } = found;
    yield { tokens: ahead.splice(0, length), synonyms: synonyms ? [...synonyms.values()] : [], keepsOriginal };
  }
}

/** Each phrase gets a path of its own from the stretch's first position to its last. */
function* asGraph(stretches: Iterable<Stretch>): Iterable<Token> {
  let lastSpan = 1;
  for (const { tokens, synonyms, keepsOriginal } of stretches) {
    if (synonyms.length === 0) {
      lastSpan = tokens[0].span;
      yield tokens[0];
      continue;
    }
    const [start, end] = [tokens[0].start, tokens[tokens.length - 1].end];
    const paths: (readonly Token[])[] = synonyms.map((words) => words.map((word) => tokenOf(word, start, end, TYPE)));
    if (keepsOriginal) paths.push(tokens);
    const last = paths.reduce((count, path) => count + path.length - 1, 1);
    const edges: { token: Token; from: number; to: number }[] = [];
    let used = 0;
    for (const path of paths) {
      for (const [i, token] of path.entries())
        edges.push({ token, from: i === 0 ? 0 : used, to: i === path.length - 1 ? last : ++used });
    }
    let position = -lastSpan;
    for (const { token, from, to } of edges.sort((a, b) => a.from - b.from)) {
      yield { ...token, increment: from - position, span: (lastSpan = to - from) };
      position = from;
    }
  }
}

/** The words of each phrase are stacked on the positions from the stretch's first on, whatever else stands there. */
function* asStacks(stretches: Iterable<Stretch>): Iterable<Token> {
  /** For this position and the next ones. Only a word that stands for a whole stretch has an end of its own. */
  const stacks: { text: string; end?: number; span: number }[][] = [];
  let under = tokenOf('', 0, 0);
  function* stackOn({ start, end }: Token, isOccupied: boolean): Iterable<Token> {
    for (const [i, word] of (stacks.shift() ?? []).entries())
      yield { ...tokenOf(word.text, start, word.end ?? end, TYPE, Number(i === 0 && !isOccupied)), span: word.span };
  }
  for (const { tokens, synonyms, keepsOriginal } of stretches) {
    const whole = { end: tokens[tokens.length - 1].end, span: keepsOriginal ? tokens.length : 1 };
    for (const words of synonyms)
      for (const [i, text] of words.entries())
        (stacks[i] ??= []).push({ text, ...(words.length === 1 ? whole : { span: 1 }) });
    for (under of tokens) {
      if (keepsOriginal) yield { ...under };
      if (stacks.length > 0) yield* stackOn(under, keepsOriginal);
    }
  }
  while (stacks.length > 0) yield* stackOn(under, false);
}
