import { lazy, library } from '../libraries.ts';
import { tokenOf, type Tokenizer } from '../token.ts';
import { standardTokenizer } from './standard.ts';

const tlds = library<string[]>('tlds');
const topLevelDomains = lazy(() => new Set(tlds()));

const LABEL = '[a-z\\d](?:[a-z\\d-]{0,61}[a-z\\d])?';
const HOST = `${LABEL}(?:\\.${LABEL}){0,16}`;
const ESCAPED = "(?:[\\w!$&'()*+,.;=~/:@?-]|%[\\da-f]{2}){0,2000}";
const REST = `(?::\\d{1,5})?(?:[/?]${ESCAPED})?(?:#${ESCAPED})?`;
const ATOM = "[\\w!#$%&'*+/=?^`{|}~-]{1,64}";
/** Every repetition is bounded, so each try is short. A host that no scheme announces is group 1 or 2. */
const ADDRESS = new RegExp(
  `(?:https?|ftp)://(?:[\\w.:%-]{1,64}@)?${HOST}${REST}|file://${ESCAPED}|` +
    `${ATOM}(?:\\.${ATOM}){0,8}@(${HOST})|(${LABEL}\\.${HOST})${REST}`,
  'iy',
);

/** The standard tokenizer, but URLs and e-mail addresses stay whole. */
export function urlEmailTokenizer(maxUnits: number): Tokenizer {
  const words = standardTokenizer(maxUnits);
  return function* (text) {
    let covered = 0;
    for (const word of words(text)) {
      if (word.end <= covered) continue;
      word.start = Math.max(word.start, covered);
      ADDRESS.lastIndex = 0;
      const [address = '', mailHost, bareHost] = ADDRESS.exec(text.slice(word.start, word.start + maxUnits)) ?? [];
      const domain = (mailHost ?? bareHost)?.split('.').pop()?.toLowerCase();
      if (word.start + address.length >= word.end && (domain === undefined || topLevelDomains().has(domain))) {
        covered = word.start + address.length;
        yield tokenOf(address, word.start, covered, mailHost ? '<EMAIL>' : '<URL>');
      } else {
        yield { ...word, text: text.slice(word.start, word.end) };
      }
    }
  };
}
