import { stackingGrams } from '../../analysis/filters/grams.ts';
import { fixedShingles } from '../../analysis/filters/shingle.ts';
import { alwaysKept, defineFieldType, except, flag, integer } from '../options.ts';
import type { TextField } from './text-field.ts';
import { analyzersOf, TEXT_OPTIONS, textField, type Analyzers } from './text-indexing.ts';

const TYPE = 'search_as_you_type';
const PREFIX_SIZES = { min: 1, max: 20, isEdge: true };

/** Text with sub-fields for its rows of words, and for the beginnings of the longest rows. */
export const searchAsYouTypeType = defineFieldType({
  options: {
    ...TEXT_OPTIONS,
    doc_values: alwaysKept(except(flag(false), [true])),
    max_shingle_size: alwaysKept(integer(3, 2, 4)),
  },

  create(name, options, settings): TextField {
    const plain = analyzersOf(options, settings);
    const shingled = (size: number): Analyzers => ({
      analyzer: plain.analyzer.followedBy(fixedShingles(size, false)),
      searchAnalyzer: plain.searchAnalyzer.followedBy(fixedShingles(size, false)),
      phraseAnalyzer: plain.phraseAnalyzer.followedBy(fixedShingles(size, false)),
    });
    const most = options.max_shingle_size;
    const analyzer = plain.analyzer.followedBy(fixedShingles(most, true), stackingGrams(PREFIX_SIZES, true));
    const field = textField(
      `${name}._index_prefix`,
      'prefix',
      { ...options, norms: false },
      { ...shingled(most), analyzer },
      settings,
    );
    const prefixes = { field, sizes: PREFIX_SIZES };
    const shingles = Array.from({ length: most - 1 }, (_, i): TextField => ({
      ...textField(`${name}._${i + 2}gram`, TYPE, options, shingled(i + 2), settings),
      prefixes,
    }));
    return { ...textField(name, TYPE, options, plain, settings), shingles, prefixes, subFields: [...shingles, field] };
  },
});
