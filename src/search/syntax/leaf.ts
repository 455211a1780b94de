/** What both query syntaxes search for in a set of fields. */
export type Leaf =
  | { readonly kind: 'words' | 'prefix' | 'wildcard' | 'regexp'; readonly text: string }
  | { readonly kind: 'phrase'; readonly text: string; readonly slop?: number }
  | { readonly kind: 'fuzzy'; readonly text: string; readonly edits?: number }
  | { readonly kind: 'range'; readonly lower?: LeafBound; readonly upper?: LeafBound };

export interface LeafBound {
  readonly value: string;
  readonly inclusive: boolean;
}

/** Each level of a query borrows buffers while it runs. */
export const MAX_SYNTAX_DEPTH = 32;
/** Far more than the clauses that a query may have. It keeps parsing, which is one step, short. */
export const MAX_SYNTAX_PARTS = 16_384;
