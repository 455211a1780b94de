/*
 * Where sentences and words end, as Java's BreakIterator has it. Unicode's rules, which `Intl.Segmenter` follows, end a
 * sentence at every line break and a word at every hyphen, so that passages would differ from OpenSearch's.
 */

export type Unit = 'sentence' | 'word';

function sentencePattern(): RegExp {
  const unseen = String.raw`\p{Mn}\p{Me}\p{Cf}`;
  const space = String.raw`\t\r\f\n\u2028\p{Zs}`;
  const closing = String.raw`\p{Pe}\p{Pf}"'`;
  const period = String.raw`.\uff0e`;
  const stop = String.raw`!?\u3002\uff01\uff1f`;
  const opening = String.raw`(?:["']|[^\p{L}\p{N}${space}${closing}${stop}${period},\u2029${unseen}])`;
  const spaces = `[${space}${unseen}]*`;
  const periods = `[${period}][${period}${closing}${unseen}]*(?![${period}${closing}${unseen}])`;
  return new RegExp(
    [
      String.raw`\u2029[${unseen}]*`,
      String.raw`[\u0964\u0965]${spaces}`,
      String.raw`[${stop}][${stop}${period}${closing}${unseen}]*${spaces}\u2029?`,
      String.raw`${periods}[${space}]${spaces}(?=[^\P{L}\p{Ll}])`,
      String.raw`${periods}(?:[${space}]{2,}|(?<=["']))(?=\p{L})`,
      String.raw`${periods}${spaces}(?=${opening}(?:${opening}|[${unseen}]){0,64}\p{L})`,
      // Periods that end nothing are passed over together, which keeps the search linear.
      `(?<none>${periods})`,
    ].join('|'),
    'gu',
  );
}

function wordPattern(): RegExp {
  const marks = String.raw`[\p{Mn}\p{Me}\p{Cf}]*`;
  const kanji = String.raw`\u3005\u4e00-\u9fa5\uf900-\ufa2d`;
  const katakana = String.raw`\u30a1-\u30fa\u30fd\u30fe`;
  const hiragana = String.raw`\u3041-\u3094\u309d\u309e`;
  const voicing = String.raw`\u3099-\u309c\u30fb\u30fc`;
  const letters = String.raw`(?:(?![${voicing}${kanji}${katakana}${hiragana}])[\p{L}\p{Mc}]${marks})+`;
  const digits = String.raw`(?:\p{N}${marks})+`;
  const word = String.raw`${letters}(?:[\p{Pd}\p{Pc}\u2027"'.]\p{Cf}*${letters})*[\u0964\u0965]?`;
  const number = String.raw`${digits}(?:["',\u066b.]\p{Cf}*${digits})*`;
  const fromNumber = String.raw`${number}(?:${word}${number})*(?:${word}|[%&\u00a2\u066a\u2030\u2031])?`;
  const lineEnd = String.raw`[\n\f\u2028\u2029]`;
  return new RegExp(
    `(?:${[
      `${word}(?:${fromNumber})?`,
      String.raw`(?:(?!\u00a2)[\p{Sc}#.]\p{Cf}*)?${fromNumber}`,
      String.raw`(?:[\p{Zs}\t]${marks})+\r?${lineEnd}?`,
      String.raw`\r${lineEnd}`,
      `[${voicing}]*[${hiragana}][${voicing}${hiragana}]*`,
      `[${voicing}${katakana}]+`,
      `[${kanji}]+`,
      String.raw`[^\p{Cc}\p{Zl}\p{Zp}]${marks}`,
      '[^]',
    ].join('|')})\\p{Cf}*`,
    'gu',
  );
}

const patterns: Partial<Record<Unit, RegExp>> = {};

/** The boundaries of a text, which are found only as far as they are asked for. Its start and end are among them. */
export class Boundaries {
  private readonly found = [0];
  private readonly pattern: RegExp;
  private searched = 0;
  /** Where in `found` the last answer was. The next is never far. */
  private at = 0;

  constructor(
    private readonly text: string,
    unit: Unit,
  ) {
    this.pattern = patterns[unit] ??= unit === 'word' ? wordPattern() : sentencePattern();
  }

  /** The last one before an offset, or the start. */
  before(offset: number): number {
    return this.found[Math.max(0, this.indexFrom(offset) - 1)];
  }

  /** The first one after an offset, or the end. */
  after(offset: number): number {
    return this.found[this.indexFrom(offset + 1)] ?? this.text.length;
  }

  private indexFrom(offset: number): number {
    const { found, pattern, text } = this;
    while (found[found.length - 1] < Math.min(offset, text.length)) {
      pattern.lastIndex = this.searched;
      const match = pattern.exec(text);
      this.searched = match ? pattern.lastIndex : text.length;
      if (match?.groups?.none === undefined) found.push(this.searched);
    }
    while (this.at > 0 && found[this.at - 1] >= offset) this.at--;
    while (found[this.at] < offset) this.at++;
    return this.at;
  }
}
