import { translating } from '../filters/folding.ts';

// Stemmers that only take off inflections. English follows Harman, Arabic Larkey, and most of the others Savoy.

export type Stemmer = (word: string) => string;

/** In a word of at least this length, an ending is replaced. Unless the rule `goesOn`, that ends its step. */
type Rule = readonly [length: number, ending: string, replacement?: string, goesOn?: true];

function step(...rules: Rule[]): Stemmer {
  let endings: RegExp[] | undefined;
  return (word) => {
    endings ??= rules.map(([, ending]) => new RegExp(`(?:${ending})$`, 'u'));
    for (const [i, [length, , replacement = '', goesOn]] of rules.entries()) {
      if (word.length < length || !endings[i].test(word)) continue;
      word = word.replace(endings[i], replacement);
      if (!goesOn) break;
    }
    return word;
  };
}

/** Shorter words are left as they are. */
function from(length: number, ...steps: Stemmer[]): Stemmer {
  return (word) => (word.length < length ? word : steps.reduce((stem, next) => next(stem), word));
}

const foldVowels = translating('àáâäòóôöèéêëùúûüìíîï', 'aaaaooooeeeeuuuuiiii');

export const dropPossessive: Stemmer = (word) => (/['’＇][sS]$/.test(word) ? word.slice(0, -2) : word);

export const minimalEnglish = step([4, '(?<![ae])ies', 'y'], [3, '(?<![us]|[iaoe]e)s']);

export const lightGerman = from(
  0,
  translating('äàáâöòóôïìíîüùúû', 'aaaaooooiiiiuuuu'),
  step([6, 'ern'], [5, 'e[mnrs]'], [4, 'e|(?<=[bdfghklmnt])s']),
  step([6, 'est'], [5, 'e[rn]|(?<=[bdfghklmnt])st']),
);

export const minimalGerman = from(5, translating('äöü', 'aou'), step([7, 'nen'], [6, 'e[nsr]|se'], [0, '[nesr]']));

export const lightSpanish = from(5, foldVowels, step([0, '[oae]'], [0, 'eses', 'es'], [0, 'ces', 'z'], [0, '[oae]s']));

export const lightItalian = from(6, foldVowels, step([0, '[ih]?[ei]|i?[ao]']));

export const lightPortuguese = from(
  4,
  step(
    [5, '(?<=[rslz])es'],
    [4, 'ns', 'm'],
    [5, '[eé]is', 'el'],
    [5, 'ais', 'al'],
    [5, 'óis', 'ol'],
    [5, 'is', 'il'],
    [4, '[õã]es', 'ão'],
    [7, 'mente'],
    [4, 's'],
  ),
  step(
    [8, '(?<=inh|iac|eir)a', 'o'],
    [7, '(?<=os|ic|id|ad|iv|am)a', 'o'],
    [7, 'ona', 'ão'],
    [7, 'ora', 'or'],
    [7, 'esa', 'ês'],
    [7, 'na', 'no'],
  ),
  step([5, '[eao]']),
  foldVowels,
  translating('ãõç', 'aoc'),
);

export const lightFrench = from(
  0,
  step([6, '(?<!e)aux', 'al'], [6, 'x']),
  step([4, 'x', '', true], [4, 's']),
  step(
    [10, 'issement', 'ir'],
    [9, 'issant', 'ir'],
    [8, 'ivement', 'if'],
    [7, 'ement', 'e'],
    [12, 'ficatrice', 'fier'],
    [11, 'ficateur', 'fier'],
    [10, 'catrice', 'quer'],
    [9, 'cateur', 'quer'],
    [9, 'atrice', 'er'],
    [8, 'ateur', 'er'],
    [7, 'trice', 'teur', true],
    [6, 'ième'],
    [8, 'teuse', 'ter'],
    [7, 'teur', 'ter'],
    [6, 'euse', 'eu'],
    [9, 'ère', 'er'],
    [8, 'ive', 'if'],
    [5, '(?<=[fm])olle', 'ou'],
    [10, 'nnelle', 'n'],
    [10, 'nnel', 'n'],
    [5, 'ète', 'et', true],
    [9, 'ique', '', true],
    [9, 'esse', 'e'],
    [8, 'inage', 'in'],
    [13, 'ualisation', 'uel'],
    [10, 'isation|isateur'],
    [9, '[ai]tion'],
  ),
  from(5, translating('àáâôèéêùûîç', 'aaaoeeeuuic'), (word) => word.replace(/(\p{L})\1+/gu, '$1')),
  step([5, 'ie']),
  from(5, step([0, 'e?e?r?', '', true], [0, '(\\p{L})\\1', '$1'])),
);

export const minimalFrench = from(
  6,
  step([0, 'aux', 'al'], [0, 'x'], [0, 'é?e?r?s?', '', true], [0, '(\\p{L})\\1', '$1']),
);

const ARABIC_PREFIX = /^(?:(?:ال|وال|بال|كال|فال|لل)(?=..)|و(?=...))/;

export const lightArabic = from(
  0,
  (word) => word.replace(ARABIC_PREFIX, ''),
  step(...'ها ان ات ون ين يه ية ه ة ي'.split(' ').map((suffix): Rule => [suffix.length + 2, suffix, '', true])),
);

export const lightPersian = step(
  ...'ات ان ترين تر يي ي ها \u200c'.split(' ').map((suffix): Rule => [suffix.length + 2, suffix, '', true]),
);

export const lightCzech = from(
  0,
  step(
    [8, 'atech'],
    [7, '[ěe]tem|atům'],
    [6, '[eiíáý]ch|[éíi]ho|[ěeíaý]mi|[éíi]mu|[ěe]t[ei]|at[ay]|ama|ov[éi]'],
    [5, '[eéíůáý]m|[eou]s|at|mi|ou'],
    [4, '[aeiouůyáéíýě]'],
  ),
  step([6, '[oů]v|in']),
  step([0, 'čt', 'ck'], [0, 'št', 'sk'], [0, '[cč]', 'k'], [0, '[zž]', 'h'], [0, 'e(.)', '$1'], [3, 'ů(.)', 'o$1']),
);

export const lightSwedish = step(
  [5, 's', '', true],
  [8, 'elser|heten'],
  [7, 'arne|erna|ande|else|aste|orna|aren'],
  [6, 'are|ast|het'],
  [5, '[aeo]r|en|[ae]t|te'],
  [4, '[taen]'],
);

export const lightRussian = from(
  0,
  step(
    [7, '[ио]ями'],
    [6, '[ио]я[мх]|[яаиы]ми|оьв|[ео]го|[ео]му|ери|оев'],
    [5, '[аяие]я|[яаиы]х|[юеиоу]ю|[ьео]в|[яаеёиоы]м|[еиоы]й|[оы]е|ми'],
    [4, '[аеиоуйыяь]'],
  ),
  step([4, '[ьи]|(?<=н)н']),
);
