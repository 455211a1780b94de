import { ApiError, illegalArgument } from '../../../common/errors.ts';
import { javaTrim } from '../../../script/java/text.ts';
import type { Analyzer } from '../analyzer.ts';
import type { Component } from '../component.ts';

type Phrase = readonly string[];

/** A tree of the phrases that have synonyms, word by word. */
export interface SynonymNode {
  next?: Map<string, SynonymNode>;
  /** By their words joined, so that none is there twice. */
  synonyms?: Map<string, Phrase>;
  keepsOriginal?: boolean;
}

/** Phrases that mean the same, or that give way to their `replacements`. */
interface Rule {
  readonly line: number;
  readonly phrases: readonly string[];
  readonly replacements?: readonly string[];
}

/** A rule of `n` equal phrases makes `n²` pairs. */
const MAX_PAIRS = 1_000_000;

export function readSynonymRules(component: Component): Rule[] {
  const lines = component.lines('synonyms');
  if (!lines) throw illegalArgument('synonym requires either `synonyms` or `synonyms_path` to be configured');
  return component.string('format')?.toLowerCase() === 'wordnet' ? wordNetRules(lines) : solrRules(lines);
}

export function synonymTree(component: Component, rules: readonly Rule[], analyzer: Analyzer): SynonymNode {
  const [expands, isLenient] = [component.boolean('expand', true), component.boolean('lenient')];
  const root: SynonymNode = {};
  let pairs = 0;
  for (const { line, phrases, replacements } of rules) {
    const analyzed = (text: string): Phrase | undefined => {
      const result = phraseOf(analyzer, text);
      if (typeof result !== 'string') return result;
      if (isLenient) return undefined;
      throw invalidRule(line, `term: ${text} ${result}`);
    };
    const inputs = phrases.map(analyzed);
    const isMutual = expands && !replacements;
    const outputs = replacements?.map(analyzed) ?? (expands ? inputs : inputs.slice(0, 1));
    if ((pairs += inputs.length * outputs.length) > MAX_PAIRS)
      throw invalidRule(line, `the rules may make at most [${MAX_PAIRS}] pairs of synonyms`);
    for (const [i, input] of inputs.entries()) {
      for (const [j, output] of outputs.entries()) {
        if (!input || !output || (isMutual && i === j)) continue;
        const node = input.reduce(childOf, root);
        (node.synonyms ??= new Map()).set(output.join('\0'), output);
        node.keepsOriginal ||= isMutual;
      }
    }
  }
  return root;
}

function childOf(node: SynonymNode, word: string): SynonymNode {
  const child = node.next?.get(word) ?? {};
  (node.next ??= new Map()).set(word, child);
  return child;
}

/** Its words, or why it has none that a rule could use. */
function phraseOf(analyzer: Analyzer, text: string): Phrase | string {
  const words: string[] = [];
  for (const { text: word, increment } of analyzer.stream(text)) {
    if (word === '') return 'analyzed to a zero-length token';
    if (increment !== 1) return `analyzed to a token (${word}) with position increment != 1 (got: ${increment})`;
    words.push(word);
  }
  return words.length > 0 ? words : 'was completely eliminated by analyzer';
}

function solrRules(lines: readonly string[]): Rule[] {
  return lines.flatMap((text, i) => {
    if (text === '' || text.startsWith('#')) return [];
    const sides = splitUnescaped(text, /(?:\\.|(?!=>).)+|=>/gs, '=>').map((side) =>
      splitUnescaped(side, /(?:\\.|[^,])+/gs, ',').map((phrase) => javaTrim(phrase.replace(/\\(.)/gs, '$1'))),
    );
    if (sides.length > 2) throw invalidRule(i + 1, 'more than one explicit mapping specified on the same line');
    return { line: i + 1, phrases: sides[0] ?? [], replacements: sides[1] };
  });
}

function splitUnescaped(text: string, parts: RegExp, separator: string): string[] {
  return (text.match(parts) ?? []).filter((part) => part !== separator);
}

/** Lines such as `s(100001740,1,'entity',n,1,11).` Those in a row with the same number mean the same. */
function wordNetRules(lines: readonly string[]): Rule[] {
  const rules: { line: number; phrases: string[] }[] = [];
  for (const [i, text] of lines.entries()) {
    const [start, end] = [text.indexOf("'") + 1, text.lastIndexOf("'")];
    if (start > end) throw invalidRule(i + 1, 'it has no word in quotes');
    if (text.slice(2, 11) !== lines[i - 1]?.slice(2, 11)) rules.push({ line: i + 1, phrases: [] });
    rules[rules.length - 1].phrases.push(text.slice(start, end).replaceAll("''", "'"));
  }
  return rules;
}

function invalidRule(line: number, problem: string): ApiError {
  const cause = new ApiError('parse_exception', `Invalid synonym rule at line ${line}`, {
    cause: illegalArgument(problem),
  });
  return new ApiError('illegal_argument_exception', 'Failed to build synonyms', { cause });
}
