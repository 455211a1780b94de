import { compileDecimalFormat } from '../java/decimal-format.ts';
import { thrown } from '../runtime/exceptions.ts';
import { Tool } from '../runtime/objects.ts';
import { paid, show, spend } from '../runtime/run.ts';
import type { Value } from '../values.ts';
import { BigNumber } from './big-numbers.ts';
import { enumClass, methodsOf, statics, type ClassDefinition } from './java-class.ts';
import { join } from './strings.ts';

export function textToolClasses(): ClassDefinition[] {
  return [joinerClass(), tokenizerClass(), decimalFormatClass(), ...normalizerClasses()];
}

function joinerClass(): ClassDefinition {
  const name = 'java.util.StringJoiner';
  const create = (separator: string, prefix = '', suffix = ''): Tool<string[]> =>
    new Tool<string[]>(name, [], (parts) => join([prefix, join(parts, separator), suffix], ''));
  return {
    name,
    statics: statics({ 'def new(CharSequence)': create, 'def new(CharSequence,CharSequence,CharSequence)': create }),
    methods: methodsOf<Tool<string[]>>()({
      'def add(def)'(self, part) {
        self.state.push(paid(show(part)));
        return self;
      },
      'int length()': (self) => self.toString().length,
    }),
  };
}

function tokenizerClass(): ClassDefinition {
  const name = 'java.util.StringTokenizer';
  const create = (text: string, delimiters = ' \t\n\r\f'): Tool<string[]> => {
    spend(2 * (text.length + delimiters.length));
    const [ends, tokens] = [new Set(delimiters), ['']];
    for (const character of text) tokens.push(ends.has(character) ? '' : `${tokens.pop()}${character}`);
    return new Tool(name, tokens.filter(Boolean).reverse());
  };
  return {
    name,
    statics: statics({ 'def new(String)': create, 'def new(String,String)': create }),
    methods: methodsOf<Tool<string[]>>()({
      'boolean hasMoreTokens()': ({ state }) => state.length > 0,
      'int countTokens()': ({ state }) => state.length,
      'String nextToken()'({ state }) {
        if (state.length === 0) throw thrown('NoSuchElementException');
        return state.pop() as string;
      },
    }),
  };
}

function decimalFormatClass(): ClassDefinition {
  const name = 'java.text.DecimalFormat';
  const create = (pattern: string): Value => {
    spend(32);
    const write = compileDecimalFormat(pattern);
    return new Tool(name, (n: number) => {
      spend(200);
      const isHuge = Math.abs(n) >= 1e21 && Number.isFinite(n);
      // Of such a double Java writes the shortest digits, and then zeros.
      return write(isHuge ? BigNumber.parse(String(n)).unitsAt(0) : n);
    });
  };
  return {
    name,
    statics: statics({ 'def new(String)': create }),
    methods: methodsOf<Tool<(n: number) => string>>()({ 'String format(double)': ({ state }, n) => state(n) }),
  };
}

function normalizerClasses(): ClassDefinition[] {
  const normalize = (text: string, form: Value): string => paid(paid(text).normalize(show(form)));
  return [
    enumClass('java.text.Normalizer$Form', ['NFD', 'NFC', 'NFKD', 'NFKC']),
    { name: 'java.text.Normalizer', statics: statics({ 'String normalize(CharSequence,Normalizer.Form)': normalize }) },
  ];
}
