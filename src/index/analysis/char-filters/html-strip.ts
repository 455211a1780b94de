import { lazy, library } from '../libraries.ts';
import type { CharFilter } from '../token.ts';
import { edited, type Edit } from './edits.ts';

const html4 = library<{ characterEntitiesHtml4: Record<string, string> }>('character-entities-html4');
const entities = lazy(() => {
  const all = new Map([...Object.entries(html4().characterEntitiesHtml4), ['apos', "'"], ['nbsp', ' ']]);
  for (const name of ['quot', 'copy', 'gt', 'lt', 'reg', 'amp']) all.set(name.toUpperCase(), all.get(name) as string);
  return all;
});

/** These leave no trace. Any other tag becomes a line break, which parts the words around it. */
const INLINE = new Set(
  'a abbr acronym b basefont bdo big cite code dfn em font i img input kbd label q s samp select small span strike strong sub sup textarea tt u var'.split(
    ' ',
  ),
);

const ATTRIBUTE = `\\s+[^\\s<>=]+(?:\\s*=\\s*(?:"[^"]*"|'[^']*'|[^\\s"'<>][^\\s<>]*))?`;
/** What is left open runs to the end, and attributes are counted, so that no text is read again and again. */
const MARKUP = [
  '<!--.*?(?:-->|$)',
  '<!\\[CDATA\\[(?<data>.*?)(?:\\]\\]>|$)',
  '<[!?][^<>]*>',
  '<(?<code>script|style)(?:\\s[^<>]*)?(?<!/)>.*?(?:</\\s*\\k<code>\\s*>|$)',
  `</?\\s*(?<tag>[\\p{L}_:][\\p{L}\\d_:.-]*)(?:${ATTRIBUTE}){0,256}\\s*/?>`,
  '&(?<entity>#\\d{1,7}|#x[\\da-f]{1,6}|[a-z][a-z\\d]{1,8})(?:;|(?=\\s|$))',
].join('|');

export function htmlStrip(keptTags: readonly string[] = []): CharFilter {
  const kept = new Set(keptTags.map((tag) => tag.toLowerCase()));
  const markup = new RegExp(MARKUP, 'gisu');
  function* edits(text: string): Iterable<Edit> {
    for (const { index, 0: found, groups } of text.matchAll(markup)) {
      const { data, code, tag = code, entity } = groups as Partial<Record<string, string>>;
      const end = index + found.length;
      if (data !== undefined) {
        const start = index + '<![CDATA['.length;
        yield* [[index, start, ''] as const, [start + data.length, end, ''] as const];
      } else if (entity !== undefined) {
        yield [index, end, characterOf(entity) ?? found];
      } else if (tag === undefined || !kept.has(tag.toLowerCase())) {
        yield [index, end, tag === undefined || INLINE.has(tag.toLowerCase()) ? '' : '\n'];
      }
    }
  }
  return { apply: (text) => edited(text, edits(text)), normalizes: false };
}

function characterOf(entity: string): string | undefined {
  if (entity[0] !== '#') return entities().get(entity);
  const codePoint = Number(`0${entity.slice(1)}`);
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : undefined;
}
