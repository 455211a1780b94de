import { illegalArgument } from '../../../common/errors.ts';
import type { Component } from '../component.ts';
import { bounded, tokenOf, type Token, type Tokenizer } from '../token.ts';

/** Makes a token of each path that leads to the whole; or, in reverse, of each that ends it, as domains do. */
export function pathTokenizer(component: Component): Tokenizer {
  const delimiter = component.string('delimiter') ?? '/';
  const replacement = component.string('replacement') ?? delimiter;
  const skip = component.integer('skip', 0);
  const isReversed = component.boolean('reverse');
  if (delimiter.length !== 1) throw illegalArgument('delimiter must be a one char value');
  if (replacement.length !== 1) throw illegalArgument('replacement must be a one char value');
  if (skip < 0) throw illegalArgument('skip cannot be negative');

  function* paths(text: string): Iterable<Token> {
    if (text === '') return;
    const cuts = [0];
    for (let at = -1; (at = text.indexOf(delimiter, at + 1)) >= 0;) {
      const cut = isReversed ? at + 1 : at;
      if (cut > 0 && cut < text.length) cuts.push(cut);
    }
    cuts.push(text.length);
    const replaced = text.split(delimiter).join(replacement);
    for (let i = 0; i < cuts.length - 1 - skip; i++) {
      const [start, end] = isReversed ? [cuts[i], cuts[cuts.length - 1 - skip]] : [cuts[skip], cuts[skip + i + 1]];
      yield tokenOf(replaced.slice(start, end), start, end);
    }
  }
  return (text) => bounded(paths(text));
}
