import type { Component } from '../component.ts';
import { multiplying, NO_FILTER, type Token } from '../token.ts';
import type { DependentFilter } from './dependent-filter.ts';
import { unique } from './selection.ts';

/** Passes each token through several chains of filters, and stacks what they make of it. */
export function multiplexerFilter(component: Component): DependentFilter {
  const keepsOriginal = component.boolean('preserve_original', true);
  const names = (component.lines('filters') ?? []).map((chain) => chain.split(',').map((name) => name.trim()));
  return ({ chain }) => {
    const chains = [...(keepsOriginal ? [[]] : []), ...names.map(chain)];
    function* stacked(tokens: Iterable<Token>, end: number): Iterable<Token> {
      for (const token of tokens) {
        for (const [i, filters] of chains.entries()) {
          const own: Iterable<Token> = [{ ...token, increment: i === 0 ? token.increment : 0 }];
          yield* filters.reduce((made, filter) => filter.apply(made, { trailing: 0, end }), own);
        }
      }
    }
    const filter = multiplying((tokens, pass) => unique(true).apply(stacked(tokens, pass.end), pass));
    return keepsOriginal ? { ...filter, inSynonyms: NO_FILTER } : filter;
  };
}
