import { lazy } from '../libraries.ts';
import type { Stemmer } from './light-stemmers.ts';

// The endings and the irregular verbs are those of Snowball's algorithm for Estonian, which is Linda Freienthal's.

/** Endings, what replaces them, and what the rest of the word must look like for that to happen. */
type Rule = readonly [endings: string, replacement: string, rest?: RegExp];

const VOWEL = /[aeiouõäöü]$/;
const PLAIN_VOWEL = /[aeiou]$/;
const PLAIN_OR_LONG_VOWEL = /([aeiou]|õõ|ää|öö|üü)$/;

const EMPHASIS: readonly Rule[] = [
  ['gi', '', /.{3}[cjlmnqrvwxaeiouõäöü](?<!aa|ee|ii|oo|uu|õõ|ää|öö|üü)$/],
  ['ki', '', /.{3}[kptgbdshfšzž]$/],
];

const VERB: readonly Rule[] = [
  ['nuksin nuksime nuksid nuksite ksin ksid ksime ksite mata takse dakse taks daks sime site sin', ''],
  ['akse', 'a'],
  ['me da n b', '', VOWEL],
];

/** Derivation, case, number, degree, the plural in i, and participles. */
const NOUN_STEPS: readonly (readonly Rule[])[] = [
  [
    ['lasse last lane lasi', 'lase'],
    ['misse mist mine misi', 'mise'],
    ['lisse list line lisi', 'lise'],
  ],
  [
    ['sse st le lt ga ks ta s l', '', PLAIN_OR_LONG_VOWEL],
    ['t', '', /.{4}$/],
  ],
  [
    ['ikkude ikke ike', 'iku'],
    ['sid', '', /(?<!aa|ee|ii|oo|uu|õõ|ää|öö|üü)$/],
    ['te', 'e', /.(mis|las|lis)$/],
    ['te', 'te', /.{3}t$/],
    ['te', '', /.{4}$/],
    ['te', 't'],
    ['de d', '', PLAIN_OR_LONG_VOWEL],
  ],
  [
    ['mai m', '', PLAIN_VOWEL],
    ['ma', ''],
  ],
  [['i', '', PLAIN_VOWEL]],
  [['nu tu du va', '']],
];

/** By stem: the root that takes the endings of the present and the conditional, and then the other forms. */
const IRREGULAR_VERBS: Readonly<Record<string, string>> = {
  joo: '- joon jood joob joote joome joovad jõin jõid jõi jõime jõite joomata juuakse joodakse juua jooma',
  saa: 'saa sain said sai saite saime saamata saadakse saadi saama saada',
  viima: 'vii viisin viisite viisime viimata viiakse viidi viima viia',
  keesi: 'kee kees keemata keema keeta keedakse',
  löö: 'löö löömata lüüakse löödakse löödi lööma lüüa',
  lõi: '- lõin lõid lõi lõime lõite',
  loo: 'loo loomata luuakse loodi luua looma',
  käisi: 'käi käis käimata käiakse käidi käia käima',
  söö: 'söö sõin sõi sõid sõime sõite söömata süüakse söödakse söödi sööma süüa',
  too: 'too tõin tõid tõi tõime tõite toomata tuuakse toodi tooma tuua',
  võisi: 'või võis võimata võidakse võidi võida võima',
  jääma: 'jää jäime jäite jäin jäid jäi jäämata jäädakse jääda jääma jäädi',
  müüsi: 'müü müüs müümata müüakse müüdi müüa müüma',
  luge: 'loe',
  põde: 'põe',
  ladu: 'lao',
  tegi: 'tee tegemata tehakse tehti tegema teha',
  nägi: 'näe nägemata nähakse nähti näha nägema',
};
const PERSONAL_ENDINGS = 'n d b me te vad ks ksin ksid ksime ksite';

const irregularStems = lazy(() => {
  const stems = new Map<string, string>();
  for (const [stem, line] of Object.entries(IRREGULAR_VERBS)) {
    const [root, ...forms] = line.split(' ');
    if (root !== '-') forms.push(...PERSONAL_ENDINGS.split(' ').map((ending) => root + ending));
    for (const form of forms) stems.set(form, stem);
  }
  return stems;
});

/** Only the longest ending that starts at `from` or later counts. Undefined if there is none, or no rule allows it. */
function applying(rules: readonly Rule[]): (word: string, from: number) => string | undefined {
  const flat = rules.flatMap(([endings, replacement, rest]) =>
    endings.split(' ').map((ending) => ({ ending, replacement, rest })),
  );
  flat.sort((a, b) => b.ending.length - a.ending.length);
  return (word, from) => {
    const longest = flat.find(({ ending }) => word.length - ending.length >= from && word.endsWith(ending))?.ending;
    if (longest === undefined) return undefined;
    const start = word.slice(0, -longest.length);
    const rule = flat.find(({ ending, rest }) => ending === longest && (rest?.test(start) ?? true));
    return rule && start + rule.replacement;
  };
}

const steps = lazy(() => [EMPHASIS, VERB, ...NOUN_STEPS].map(applying));

export const estonian: Stemmer = (word) => {
  const irregular = irregularStems().get(word);
  if (irregular) return irregular;
  const firstSyllable = word.search(/[aeiouõäöü][^aeiouõäöü]/);
  const from = firstSyllable < 0 ? word.length : firstSyllable + 2;
  const [emphasis, verb, ...nounSteps] = steps();
  const plain = emphasis(word, from) ?? word;
  const stem = verb(plain, from) ?? nounSteps.reduce((rest, step) => step(rest, from) ?? rest, plain);
  return stem.length > from ? stem.replace(/([kpt])\1([aeiouõäöü])$/, '$1$2') : stem;
};
