import type { Matcher as Engine, RE2JS } from 're2js';
import { ApiError, messageOf } from '../../common/errors.ts';
import { compileJavaRegex, expandReplacement, groupOf, splitByMatches } from '../java/regex.ts';
import { arrayOf } from '../runtime/containers.ts';
import { checkTime, paid, show, spend } from '../runtime/run.ts';
import { CompileError } from '../syntax/tree.ts';
import { JavaObject, type Value } from '../values.ts';
import { methodsOf, statics, type ClassDefinition } from './java-class.ts';
import { Stream } from './streams.ts';

declare module './java-class.ts' {
  interface NativeTypes {
    Pattern: Pattern;
  }
}

/** A search may visit each state of its pattern at each character, and cannot be stopped once it has begun. */
const MOST_VISITS = 2 ** 25;
/** Most searches end far sooner than they might, so those that might be long are bounded by the clock. */
const MOST_VISITS_PREPAID = 2 ** 12;

export class Pattern extends JavaObject {
  private constructor(
    readonly source: string,
    readonly compiled: RE2JS,
  ) {
    super();
  }

  static ofLiteral(source: string, flags: string, at: number): Pattern {
    try {
      return new Pattern(source, compileJavaRegex(source, flags));
    } catch (error) {
      throw new CompileError(at, messageOf(error));
    }
  }

  get className(): string {
    return 'java.util.regex.Pattern';
  }

  toString(): string {
    return this.source;
  }

  test(text: string, isWhole: boolean): boolean {
    return this.paidSearch(text, () => (isWhole ? this.compiled.testExact(text) : this.compiled.test(text)));
  }

  matcher(text: string): Matcher {
    spend(32);
    return new Matcher(this, text);
  }

  split(text: string, limit = 0): string[] {
    const matcher = this.matcher(text);
    return splitByMatches(matcher.engine, text, limit, () => matcher.find());
  }

  paidSearch<T>(text: string, search: () => T): T {
    const visits = text.length * this.compiled.programSize();
    if (visits > MOST_VISITS)
      throw new ApiError(
        'painless_error',
        `a text of ${text.length} characters is too long for the pattern [${this.source}]`,
      );
    spend(16 + (Math.min(visits, MOST_VISITS_PREPAID) >> 4));
    if (visits > MOST_VISITS_PREPAID) checkTime();
    return search();
  }
}

class Matcher extends JavaObject {
  readonly engine: Engine;
  private isExhausted = false;

  constructor(
    readonly pattern: Pattern,
    private readonly text: string,
  ) {
    super();
    this.engine = pattern.compiled.matcher(text);
  }

  get className(): string {
    return 'java.util.regex.Matcher';
  }

  toString(): string {
    return `${this.className}[pattern=${this.pattern.source}]`;
  }

  search(how: (engine: Engine) => boolean): boolean {
    return (this.engine.hasMatch = this.pattern.paidSearch(this.text, () => how(this.engine)));
  }

  find(): boolean {
    // Java stays at the end once it has found nothing, where the engine would start again.
    const hadMatch = this.engine.hasMatch;
    const found = this.search((engine) => !this.isExhausted && engine.find());
    this.isExhausted ||= hadMatch && !found;
    return found;
  }

  reset(): this {
    this.isExhausted = false;
    this.engine.reset();
    return this;
  }

  findFrom(start: number): boolean {
    if (start < 0 || start > this.text.length)
      throw new ApiError('index_out_of_bounds_exception', 'Illegal start index');
    return this.reset().search((engine) => engine.find(start));
  }

  group(group: number | string): string | null {
    return this.pattern.paidSearch(this.text, () => groupOf(this.engine, group));
  }

  bound(side: 'start' | 'end', group: number): number {
    return this.group(group) === null ? -1 : this.engine[side](group);
  }

  replaceBy(change: (matcher: Matcher) => Value, all: boolean): string {
    const { engine, text } = this.reset();
    let [result, from] = ['', 0];
    while (this.find()) {
      const [start, end] = [engine.start(), engine.end()];
      result += paid(text.slice(from, start) + show(change(this)));
      from = end;
      if (!all) break;
    }
    return result + paid(text.slice(from));
  }

  replace(replacement: string, all: boolean): string {
    const expand = (): string => expandReplacement(this.engine, paid(replacement), paid);
    return this.replaceBy(() => this.pattern.paidSearch(this.text, expand), all);
  }
}

export function regexClasses(): ClassDefinition[] {
  return [
    {
      name: 'java.util.regex.Pattern',
      statics: statics({ 'String quote(String)': (text) => paid(`\\Q${text.replaceAll('\\E', '\\E\\\\E\\Q')}\\E`) }),
      methods: methodsOf<Pattern>()({
        'def matcher(CharSequence)': (self, text) => self.matcher(text),
        'String pattern()': ({ source }) => source,
        'String[] split(CharSequence)': (self, text) => arrayOf('String', self.split(text)),
        'String[] split(CharSequence,int)': (self, text, limit) => arrayOf('String', self.split(text, limit)),
        'def splitAsStream(CharSequence)': (self, text) => new Stream(self.split(text)),
        'Predicate asPredicate()': (self) => (text) => self.test(show(text), false),
      }),
    },
    {
      name: 'java.util.regex.Matcher',
      statics: statics({ 'String quoteReplacement(String)': (text) => paid(text.replace(/[\\$]/g, '\\$&')) }),
      methods: methodsOf<Matcher>()({
        'boolean matches()': (self) => self.search((engine) => engine.matches()),
        'boolean lookingAt()': (self) => self.search((engine) => engine.lookingAt()),
        'boolean find()': (self) => self.find(),
        'boolean find(int)': (self, start) => self.findFrom(start),
        'def group()': (self) => self.group(0),
        'def group(int)': (self, group) => self.group(group),
        'def namedGroup(String)': (self, name) => self.group(name),
        'int groupCount()': ({ engine }) => engine.groupCount(),
        'int start()': (self) => self.bound('start', 0),
        'int start(int)': (self, group) => self.bound('start', group),
        'int end()': (self) => self.bound('end', 0),
        'int end(int)': (self, group) => self.bound('end', group),
        'String replaceAll(String)': (self, replacement) => self.replace(replacement, true),
        'String replaceFirst(String)': (self, replacement) => self.replace(replacement, false),
        'def reset()': (self) => self.reset(),
        'def pattern()': ({ pattern }) => pattern,
      }),
    },
  ];
}
