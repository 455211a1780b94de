import { jsonFloat } from '../../json/java-number.ts';
import { hasWords } from '../fields/word-fields.ts';
import { Planner } from '../queries/planner.ts';
import {
  correctionOrder,
  correctionsOf,
  readSpellingOptions,
  type Correction,
  type SpellingOptions,
} from './spelling.ts';
import { analyzerFor, suggestedField, type Suggester } from './suggester.ts';

interface Entry {
  readonly text: string;
  readonly offset: number;
  readonly length: number;
  readonly corrections: Map<string, Correction>;
}

const BYTES_PER_ENTRY = 400;

/** Corrects each word of a text by itself. */
export const termSuggester: Suggester<SpellingOptions> = {
  parse: readSpellingOptions,

  *suggest(asked, options, { indices, job, plannerOptions }) {
    const entries = new Map<string, Entry>();
    for (const index of indices) {
      const field = suggestedField(index, asked.field);
      const context = new Planner(index, job, plannerOptions);
      const seen = new Set<string>();
      for (const { text, start, end } of analyzerFor(index, field, asked.analyzer).tokenize(asked.text)) {
        const key = `${start} ${text}`;
        if (seen.has(key)) continue;
        seen.add(key);
        job.charge(BYTES_PER_ENTRY);
        const entry: Entry = entries.get(key) ?? { text, offset: start, length: end - start, corrections: new Map() };
        entries.set(key, entry);
        for (const found of hasWords(field)
          ? yield* correctionsOf(context, field.name, text, asked.shardSize, options)
          : []) {
          const docFreq = found.docFreq + (entry.corrections.get(found.text)?.docFreq ?? 0);
          entry.corrections.set(found.text, { ...found, docFreq });
        }
      }
    }
    return Array.from(entries.values(), ({ corrections, ...entry }) => ({
      ...entry,
      options: [...corrections.values()]
        .sort(correctionOrder(options.sort))
        .slice(0, asked.size)
        .map(({ text, score, docFreq }) => ({ text, score: jsonFloat(score), freq: docFreq })),
    }));
  },
};
