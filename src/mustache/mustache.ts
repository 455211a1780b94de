import { ApiError, illegalArgument } from '../common/errors.ts';
import { quote, stringifyJson } from '../json/stringify.ts';
import type { JsonOutput } from '../json/value.ts';
import { parseTemplate, type Name, type TemplateNode } from './parse.ts';
import { elementsOf, isContainer, lookUp, printJson } from './values.ts';

/** How a template writes values. The functions need be given only for values that are not those of JSON. */
export interface TemplateStyle {
  /** What `{{name}}` does to its text. `{{{name}}}` never escapes. */
  readonly escape: keyof typeof ESCAPES;
  /** A value as Java's `toString` writes it. */
  readonly print?: (value: unknown) => string;
  /** A map or a list as JSON. */
  readonly toJson?: (value: object) => string;
}

export interface Template {
  /** The whole output, if no value can change it. */
  readonly constant: string | undefined;
  /** Names are looked up in plain objects, Maps, arrays and Sets, and in later scopes first. */
  render(...scopes: unknown[]): string;
}

const ESCAPES = {
  json: (text: string): string => quote(text).slice(1, -1),
  url: (text: string): string => new URLSearchParams([['', text]]).toString().slice(1),
  none: (text: string): string => text,
};

const MAX_OUTPUT_LENGTH = 16 * 1024 * 1024;
/** Nested sections multiply, and can do so without writing anything. */
const MAX_STEPS = 2_000_000;

/** Mustache as OpenSearch has it, with the functions `toJson`, `join` and `url`. Throws a `script_exception`. */
export function compileTemplate(source: string, style: TemplateStyle): Template {
  try {
    const nodes = parseTemplate(source);
    const texts = nodes.filter((node) => node.kind === 'text');
    return {
      constant: texts.length === nodes.length ? texts.map(({ text }) => text).join('') : undefined,
      render: (...scopes) => new Rendering(style, scopes).textOf(nodes),
    };
  } catch (cause) {
    if (!(cause instanceof ApiError)) throw cause;
    const details = { script_stack: [], script: source, lang: 'mustache' };
    throw new ApiError('script_exception', cause.message, { details, cause });
  }
}

class Rendering {
  private readonly print: (value: unknown) => string;
  private steps = 0;
  private length = 0;

  constructor(
    private readonly style: TemplateStyle,
    private readonly scopes: unknown[],
  ) {
    this.print = style.print ?? printJson;
  }

  textOf(nodes: readonly TemplateNode[]): string {
    this.steps += 1 + nodes.length;
    if (this.steps > MAX_STEPS) throw illegalArgument(`a template may take at most [${MAX_STEPS}] steps to render`);
    let text = '';
    for (const node of nodes) text += this.expand(node);
    return text;
  }

  private expand(node: TemplateNode): string {
    switch (node.kind) {
      case 'text':
        return this.counted(node.text);
      case 'value':
        return this.counted(ESCAPES[this.style.escape](this.printed(this.find(node.name))));
      case 'unescaped':
        return this.counted(this.printed(this.find(node.name)));
      case 'toJson': {
        const value = this.find(node.name);
        if (!isContainer(value)) return this.counted(this.printed(value));
        return this.counted(this.style.toJson?.(value) ?? stringifyJson(value as JsonOutput));
      }
      case 'join': {
        // As in OpenSearch, a name that has no list stands for itself.
        const elements = elementsOf(this.find(node.name)) ?? [node.name.whole];
        this.steps += elements.length;
        return elements.map((element, i) => this.counted((i > 0 ? node.delimiter : '') + this.print(element))).join('');
      }
      case 'url':
        return this.counted(ESCAPES.url(this.textOf(node.body)));
      case 'block':
        return this.textOf(node.body);
      case 'if':
      case 'unless':
        return this.turnsOf(node.name).length > 0 === (node.kind === 'if') ? this.textOf(node.body) : '';
      case 'each': {
        let text = '';
        for (const scope of this.turnsOf(node.name)) {
          this.scopes.push(scope);
          text += this.textOf(node.body);
          this.scopes.pop();
        }
        return text;
      }
    }
  }

  private find(name: Name): unknown {
    this.steps += (this.scopes.length * name.parts.length) >> 2;
    return lookUp(name, this.scopes);
  }

  /** The scopes that a section is rendered with, one after the other. */
  private turnsOf(name: Name): readonly unknown[] {
    const value = this.find(name) ?? false;
    return value === false || value === '' ? [] : (elementsOf(value) ?? [value]);
  }

  /** OpenSearch gives templates a list as a map from its indices, and so it prints as one. */
  private printed(value: unknown): string {
    if (typeof value === 'string') return value;
    if (value === undefined || value === null) return '';
    const elements = elementsOf(value);
    return elements ? `{${elements.map((element, i) => `${i}=${this.print(element)}`).join(', ')}}` : this.print(value);
  }

  private counted(text: string): string {
    this.length += text.length;
    if (this.length <= MAX_OUTPUT_LENGTH) return text;
    throw illegalArgument(`a template may write at most [${MAX_OUTPUT_LENGTH}] characters`);
  }
}
