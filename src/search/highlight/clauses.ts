import { asBuffer } from '../../common/bytes.ts';
import { acceptsText } from '../automata/acceptor.ts';
import type { Sought, SoughtRange, SoughtWords } from '../plan/observer.ts';

/** One thing that a query searches for. */
export interface Clause {
  /** Its rank in the query, by which `fvh` chooses its tags. */
  readonly number: number;
  readonly weight: number;
}

export interface PatternClause extends Clause {
  readonly takes: (term: string) => boolean;
}

export interface PhraseClause extends Clause {
  /** For each place, the terms that fill it, or the prefix that they have. */
  readonly places: readonly (readonly string[] | string)[];
  readonly slop: number;
  /** The positions that stop words leave empty. */
  readonly gaps: number;
}

/** What is to be marked in one field. */
export class Clauses {
  readonly terms = new Map<string, Clause>();
  readonly patterns: PatternClause[] = [];
  readonly phrases: PhraseClause[] = [];
  count = 0;

  constructor(wanted: readonly Sought[]) {
    for (const sought of wanted) {
      // Filters are planned without weight, and yet they are highlighted.
      const weight = sought.weight || 1;
      if (sought.kind === 'words') this.addWords(sought, weight);
      else if (sought.kind === 'set') this.addSet(sought.terms.map(textOf), weight);
      else if (sought.kind === 'range') this.addPattern((term) => isInRange(sought, Buffer.from(term)), weight);
      else if (sought.kind === 'pattern') this.addPattern((term) => acceptsText(sought.acceptor, term), weight);
    }
  }

  private addWords({ places, prefix, slop = 0 }: SoughtWords, weight: number): void {
    const last = places.length - 1;
    if (last > 0) {
      this.phrases.push({
        places: places.map(({ terms }, i) => (i === last && prefix !== undefined ? prefix : terms.map(textOf))),
        gaps: Math.max(0, places[last].position - places[0].position - last),
        number: this.count++,
        slop,
        weight,
      });
    } else if (prefix === undefined) {
      for (const term of places[0].terms) this.addTerm(textOf(term), weight);
    } else {
      this.phrases.push({ places: [prefix], gaps: 0, number: this.count++, slop, weight });
    }
  }

  private addSet(terms: readonly string[], weight: number): void {
    const set = new Set(terms);
    if (set.size === 1) this.addTerm(terms[0], weight);
    else this.addPattern((term) => set.has(term), weight);
  }

  private addTerm(term: string, weight: number): void {
    this.terms.set(term, { number: this.terms.get(term)?.number ?? this.count++, weight });
  }

  private addPattern(takes: PatternClause['takes'], weight: number): void {
    this.patterns.push({ takes, number: this.count++, weight });
  }
}

function textOf(term: Uint8Array): string {
  return asBuffer(term).toString();
}

function isInRange({ lower, upper }: SoughtRange, term: Buffer): boolean {
  return (
    (!lower || term.compare(lower.term) >= (lower.inclusive ? 0 : 1)) &&
    (!upper || term.compare(upper.term) <= (upper.inclusive ? 0 : -1))
  );
}
