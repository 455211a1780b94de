import { ApiError } from '../common/errors.ts';

/** A name as it was written, which may be a key itself, and its parts between dots. */
export interface Name {
  readonly whole: string;
  readonly parts: readonly string[];
}

export type TemplateNode =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'value' | 'unescaped' | 'toJson'; readonly name: Name }
  | { readonly kind: 'join'; readonly name: Name; readonly delimiter: string }
  | { readonly kind: 'each' | 'unless' | 'if'; readonly name: Name; readonly body: readonly TemplateNode[] }
  | { readonly kind: 'url' | 'block'; readonly body: readonly TemplateNode[] };

interface OpenSection {
  readonly sigil: string;
  readonly label: string;
  readonly start: number;
  readonly outer: TemplateNode[];
}

const MAX_DEPTH = 100;
const OPENING_SIGILS = '#^?$';
const JOIN = /^join(?: delimiter='(.*)')?$/is;

/** Throws a `mustache_exception`. */
export function parseTemplate(source: string): TemplateNode[] {
  const sections: OpenSection[] = [];
  let nodes: TemplateNode[] = [];
  let [opener, closer] = ['{{', '}}'];
  let at = 0;
  const fail = (problem: string, position: number): ApiError =>
    new ApiError('mustache_exception', `${problem} @[query-template:${source.slice(0, position).split('\n').length}]`);

  for (let start; (start = source.indexOf(opener, at)) >= 0;) {
    const inside = start + opener.length;
    const sigil = source.charAt(inside);
    const ending = sigil === '{' ? `}${closer}` : closer;
    const end = source.indexOf(sigil === '{' ? '}' : closer, inside);
    if (end < 0) throw fail('Improperly closed variable', start);
    const tag = source.slice(inside, end);
    const label = tag.slice(1).trim();
    if (!source.startsWith(ending, end)) throw fail(`Improperly closed variable: ${label} in query-template`, start);
    if (tag.trim() === '') throw fail('Empty mustache', start);

    const isSectionTag = sigil === '/' || OPENING_SIGILS.includes(sigil);
    const tagEnd = end + ending.length;
    const [textEnd, next] = (isSectionTag ? lineOfItsOwn(source, start, tagEnd) : undefined) ?? [start, tagEnd];
    if (textEnd > at) nodes.push({ kind: 'text', text: source.slice(at, textEnd) });
    at = next;

    if (sigil === '/') {
      const section = sections.pop();
      if (section?.label !== label)
        throw fail(`Mismatched start/end tags: ${section?.label ?? null} != ${label}`, start);
      section.outer.push(sectionNode(section, nodes));
      nodes = section.outer;
    } else if (isSectionTag) {
      if (sections.push({ sigil, label, start, outer: nodes }) > MAX_DEPTH)
        throw fail(`Sections may be nested at most ${MAX_DEPTH} deep`, start);
      nodes = [];
    } else if (sigil === '=') {
      const delimiters = label.replace(/=$/, '').trim().split(/\s+/);
      if (delimiters.length !== 2) throw fail(`Invalid delimiter string: ${delimiters.join(' ')}`, start);
      [opener, closer] = delimiters;
    } else if (sigil === '>' || sigil === '<') throw fail(`Template ${label} not found`, start);
    else if (sigil === '{' || sigil === '&') nodes.push({ kind: 'unescaped', name: nameOf(label) });
    else if (sigil !== '!' && sigil !== '%') nodes.push({ kind: 'value', name: nameOf(tag.trim()) });
  }
  const unclosed = sections.at(-1);
  if (unclosed) throw fail(`Failed to close '${unclosed.label}' tag`, unclosed.start);
  if (at < source.length) nodes.push({ kind: 'text', text: source.slice(at) });
  return nodes;
}

/** The bounds of the line, with its break, on which a tag stands alone. Such a line leaves no trace. */
function lineOfItsOwn(source: string, start: number, end: number): [number, number] | undefined {
  while (source[start - 1] === ' ' || source[start - 1] === '\t') start--;
  if (start > 0 && source[start - 1] !== '\n') return undefined;
  while (source[end] === ' ' || source[end] === '\t' || source[end] === '\r') end++;
  if (source[end] === '\n') return [start, end + 1];
  return end === source.length && start > 0 ? [start, end] : undefined;
}

function sectionNode({ sigil, label }: OpenSection, body: TemplateNode[]): TemplateNode {
  if (sigil === '$') return { kind: 'block', body };
  if (sigil !== '#') return { kind: sigil === '^' ? 'unless' : 'if', name: nameOf(label), body };
  if (label.toLowerCase() === 'url') return { kind: 'url', body };
  if (label.toLowerCase() === 'tojson') return { kind: 'toJson', name: argumentOf('toJson', body) };
  const join = JOIN.exec(label);
  if (join) return { kind: 'join', name: argumentOf('join', body), delimiter: join[1] ?? ',' };
  return { kind: 'each', name: nameOf(label), body };
}

function argumentOf(functionName: string, body: readonly TemplateNode[]): Name {
  if (body.length === 1 && body[0].kind === 'text') return nameOf(body[0].text.trim());
  const reason = `Mustache function [${functionName}] must contain one and only one identifier`;
  throw new ApiError('mustache_exception', reason);
}

function nameOf(whole: string): Name {
  return { whole, parts: whole.split('.') };
}
