import { illegalArgument } from '../../common/errors.ts';
import { deepCopy } from '../../script/values.ts';
import type { Options } from '../pipeline/options.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { FieldInput } from './field-input.ts';

export const csv: ProcessorType = (options) => {
  const input = FieldInput.of(options);
  const quote = readCharacter(options, 'quote', '"');
  const separator = readCharacter(options, 'separator', ',');
  const trims = options.boolean('trim');
  const emptyValue = options.any('empty_value');
  const targets = options.strings('target_fields') ?? options.missing('target_fields');
  if (targets.length === 0) throw options.error('target_fields', "target fields list can't be empty");

  return (doc) => {
    const line = input.string(doc);
    if (line === undefined) return;
    const row = new Row(line, separator, quote, trims);
    for (const target of targets) {
      const cell = row.next();
      if (cell === undefined) return;
      if (cell !== '') doc.set(target, cell);
      else if (emptyValue !== undefined) doc.set(target, deepCopy(emptyValue));
    }
  };
};

function readCharacter(options: Options, name: string, fallback: string): string {
  const character = options.string(name) ?? fallback;
  if (character.length !== 1) throw options.error(name, `${name} has to be single character like " or '`);
  return character;
}

class Row {
  private at = 0;

  constructor(
    private readonly line: string,
    private readonly separator: string,
    private readonly quote: string,
    private readonly trims: boolean,
  ) {}

  /** Undefined after the last cell. As in OpenSearch, blanks at the end of the line are not one. */
  next(): string | undefined {
    const { line, separator, quote } = this;
    const start = this.at;
    this.skipBlanks();
    if (this.at >= line.length) return undefined;
    if (line[this.at] === quote) return this.quoted();
    const first = this.trims ? this.at : start;
    for (; this.at < line.length && line[this.at] !== separator; this.at++) {
      if (line[this.at] === quote || line[this.at] === '\n' || line[this.at] === '\r')
        throw illegalArgument(`Illegal character inside unquoted field at ${this.at}`);
    }
    let end = this.at++;
    while (this.trims && end > first && this.isBlank(end - 1)) end--;
    return line.slice(first, end);
  }

  private quoted(): string {
    const { line, quote } = this;
    const start = this.at + 1;
    let end = line.indexOf(quote, start);
    while (end >= 0 && line[end + 1] === quote) end = line.indexOf(quote, end + 2);
    if (end < 0) throw illegalArgument('Unmatched quote');
    this.at = end + 1;
    this.skipBlanks();
    if (this.at < line.length && line[this.at] !== this.separator)
      throw illegalArgument(`character '${line[this.at]}' after quoted field at ${this.at}`);
    this.at++;
    return line.slice(start, end).replaceAll(quote + quote, () => quote);
  }

  private skipBlanks(): void {
    while (this.isBlank(this.at)) this.at++;
  }

  private isBlank(at: number): boolean {
    const character = this.line[at];
    return (character === ' ' || character === '\t') && character !== this.separator;
  }
}
