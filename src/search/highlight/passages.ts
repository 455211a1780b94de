import { Boundaries } from './boundaries.ts';
import type { Span, Target } from './highlighter.ts';

export const VALUE_SEPARATOR = '\0';

/** One value of a field, with offsets that count from its own start. */
interface Value extends Span {
  readonly units: Boundaries;
  readonly words: Boundaries;
}

/** Finds the passage around each of some ascending offsets in the joined values of a field. */
export class PassageCutter {
  private readonly unit: 'value' | 'sentence' | 'word';
  private readonly size: number;
  private value: Value | undefined;
  /** The sentences that the last passage was cut from, and that passage. */
  private sentences: Span = { start: 0, end: 0 };
  private passage: Span = { start: 0, end: 0 };

  constructor(
    private readonly text: string,
    { field, options }: Target,
  ) {
    const isWhole = options.fragmentCount === 0 || field.family === 'keyword';
    this.unit = isWhole ? 'value' : options.boundaryScanner === 'word' ? 'word' : 'sentence';
    this.size = options.fragmentSize;
  }

  around(offset: number): Span {
    const value = this.value && offset <= this.value.end ? this.value : this.enterValue(offset);
    if (this.unit === 'value' || value.start === value.end) return value;
    const { units } = value;
    const own = offset - value.start;
    const { start, end } =
      this.unit === 'sentence' && this.size > 0
        ? (this.passage = this.bounded(value, own + 1))
        : { start: units.before(own + 1), end: units.after(own) };
    return { start: value.start + start, end: value.start + end };
  }

  private enterValue(offset: number): Value {
    const start = offset === 0 ? 0 : this.text.lastIndexOf(VALUE_SEPARATOR, offset - 1) + 1;
    const separator = this.text.indexOf(VALUE_SEPARATOR, offset);
    const end = separator < 0 ? this.text.length : separator;
    const own = this.text.slice(start, end);
    this.sentences = { start: 0, end: 0 };
    const words = new Boundaries(own, 'word');
    return (this.value = { start, end, words, units: this.unit === 'word' ? words : new Boundaries(own, 'sentence') });
  }

  /** As many sentences as fit the size. One that is too long is cut at words, first on the left and then on the right. */
  private bounded({ units, words }: Value, offset: number): Span {
    const { size } = this;
    let [start, end] = [this.passage.end, this.sentences.end];
    if (offset <= this.sentences.start || offset >= this.sentences.end) {
      [start, end] = [units.before(offset), units.after(offset - 1)];
      for (let next; end - start < size && (next = units.after(end)) > end && next - start <= size;) end = next;
      this.sentences = { start, end };
    }
    if (end - start <= size) return { start, end };
    if (offset - size > start) start = Math.max(start, words.before(offset - size));
    const reach = offset + Math.max(0, size - (offset - start));
    return { start, end: reach < end ? Math.min(end, words.after(reach)) : end };
  }
}
