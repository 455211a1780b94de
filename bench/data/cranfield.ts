import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FOLDER = process.env.CRANFIELD ?? fileURLToPath(new URL('../../../shared/data/cranfield', import.meta.url));

export interface JudgedQuery {
  readonly text: string;
  /** By the number of an abstract. */
  readonly gains: ReadonlyMap<string, number>;
}

/** Cyril Cleverdon's collection. Abstracts and queries are numbered by their position, from 1. */
export function readCranfield(): { abstracts: string[]; queries: JudgedQuery[] } {
  const read = (name: string): string => readFileSync(join(FOLDER, name), 'utf8');
  const textsIn = (name: string): string[] =>
    read(name)
      .split(/^\.I \d+\s*$/m)
      .slice(1)
      .map((record) =>
        record
          .slice(record.indexOf('\n.W') + 3)
          .replace(/\s+/g, ' ')
          .trim(),
      );
  const judgements = read('cranqrel')
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  const queries = textsIn('cran.qry').map((text, i) => {
    const own = judgements.filter(([query, , grade]) => Number(query) === i + 1 && /^[1-4]$/.test(grade));
    return { text, gains: new Map(own.map(([, abstract, grade]) => [abstract, 5 - Number(grade)])) };
  });
  return { abstracts: textsIn('cran.all.1400'), queries };
}

export function ndcgAt10(ids: readonly string[], { gains }: JudgedQuery): number {
  const discounted = (list: number[]): number =>
    list.slice(0, 10).reduce((sum, gain, i) => sum + gain / Math.log2(i + 2), 0);
  return discounted(ids.map((id) => gains.get(id) ?? 0)) / discounted([...gains.values()].sort((a, b) => b - a));
}
