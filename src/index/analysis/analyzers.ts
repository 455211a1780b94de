import { lowercaseFilter } from './filters/lowercase.ts';
import { ENGLISH_STOP_WORDS, stopFilter } from './filters/stop.ts';
import { letterTokenizer, whitespaceTokenizer } from './tokenizers/character-runs.ts';
import { keywordTokenizer } from './tokenizers/keyword.ts';
import { lowercasingStandardTokenizer } from './tokenizers/standard.ts';
import { Tokens, type TokenFilter, type Tokenizer } from './tokens.ts';

export interface Analyzer {
  /** Replaces the contents of `tokens` with the tokens of `text[start, end)`, which is valid UTF-8. */
  analyze(text: Buffer, start: number, end: number, tokens: Tokens): void;
}

/** Holds the tokens between two steps of a chain. Analysis is synchronous, so one serves all analyzers. */
const intermediate = new Tokens();

/** A tokenizer, and the filters through which its tokens pass in turn. */
export class AnalyzerChain implements Analyzer {
  constructor(
    private readonly tokenizer: Tokenizer,
    private readonly filters: readonly TokenFilter[] = [],
  ) {}

  analyze(text: Buffer, start: number, end: number, tokens: Tokens): void {
    // The steps write to `tokens` and `intermediate` by turns, and the last must write to `tokens`.
    let output = this.filters.length % 2 === 0 ? tokens : intermediate;
    output.clear();
    this.tokenizer(text, start, end, output);
    for (const filter of this.filters) {
      const input = output;
      output = input === tokens ? intermediate : tokens;
      output.clear();
      output.nextPosition = input.nextPosition;
      filter(input, output);
      input.clear();
    }
  }
}

const standard = new AnalyzerChain(lowercasingStandardTokenizer);

const ANALYZERS: ReadonlyMap<string, Analyzer> = new Map([
  ['default', standard],
  ['standard', standard],
  ['simple', new AnalyzerChain(letterTokenizer, [lowercaseFilter])],
  ['whitespace', new AnalyzerChain(whitespaceTokenizer)],
  ['keyword', new AnalyzerChain(keywordTokenizer)],
  ['stop', new AnalyzerChain(letterTokenizer, [lowercaseFilter, stopFilter(ENGLISH_STOP_WORDS)])],
]);

export function findAnalyzer(name: string): Analyzer | undefined {
  return ANALYZERS.get(name);
}
