import { STOP_WORDS } from '../../../src/index/analysis/languages/stop-words.ts';
import type { Random } from '../../support/random.ts';
import { AWKWARD_WORDS } from '../generators/words.ts';

const WORDS = [
  ...AWKWARD_WORDS,
  ..."the the of a new york ny city tv Wi-Fi PowerShot500 XL-42-3b O'Neil's l'eau L’Été -- / running ponies fooBarBaz".split(
    ' ',
  ),
  ...'ｶﾞｷ ｳﾞ 東京都庁 Größe blåbær aeon quelle kräksmörgås /usr/local/bin a|3 ŒUVRE ſ ① ² Ⅷ'.split(' '),
];

/** Words that try the rules of many filters at once. */
export function mixedText(random: Random): string {
  return random.list(0, 9, () => random.pick(WORDS)).join(random.pick([' ', ' ', ' ', '-', ', ', '']));
}

export function plainText(random: Random, most = 7): string {
  const words = 'the of new york ny city big apple tv telly set usa united states quick fast fox wi-fi'.split(' ');
  return random.list(1, most, () => random.pick([...words, 'new york', 'big apple', 'united states'])).join(' ');
}

export function htmlText(random: Random): string {
  const parts = [
    ...['<p>', '</p>', '<b>', '</B>', '<br/>', '<a href="x>y" id=1>', '</a>', "<img src='a' />", '<!-- <b>c</b> -->'],
    ...[
      '<script>a<b</script>',
      '<style type="x">p{}</style>',
      '<![CDATA[x<y]]>',
      '<!DOCTYPE html>',
      '<?xml a?>',
      '<x-y>',
    ],
    ...[
      '&amp;',
      '&eacute;',
      '&#233;',
      '&#x1F600;',
      '&nbsp;',
      '&bogus;',
      '& ',
      '1 < 2 ',
      ' > ',
      'one',
      'two ',
      ' three',
    ],
  ];
  return random.list(1, 8, () => random.pick(parts)).join('');
}

const ENDINGS: Record<string, string> = {
  arabic: 'ها ان ات ون ين يه ية ه ة ي',
  czech:
    'atech ětem etem atům ech ich ích ého ěmi emi ému ěte ete ěti eti ího iho ími ímu imu ách ata aty ých ama ami ové ovi ými em es ém ím ům at ám os us ým mi ou ě ův in čt št ž ůl',
  english: "s es ies ed ing ingly ational ization bly logy ness 's ’S",
  french:
    'x aux eaux s issement issant ement ivement ficatrice ficateur catrice cateur atrice ateur trice ième teuse teur euse ère ive folle nnelle nnel ète ique esse inage isation ualisation isateur ation ition ie ée er ees',
  german: 'ern em en er es e s est st nen se ungen lich keit ae ue ß system',
  italian: 'ie he e hi ii i ia a io o mente azione',
  persian: 'ات ان ترین تر یی ی ها \u200cها ک',
  portuguese: 'res zes ns eis éis ais óis is ões ães mente s inha iaca eira osa ica ona ora esa na',
  romanian: 'ţie ație ului ilor ește',
  russian:
    'иями оями иям иях оях ями оям оьв ами его ему ери ими ого ому ыми оев ая яя ях юю ах ею их ия ию ьв ою ую ям ых ея ам ем ей ём ев ий им ое ой ом ов ые ый ым ми нн ь',
  swedish: 's elser heten arne erna ande else aste orna aren are ast het ar er or en at te et arnas',
  spanish: 'o a e eses ces os as es ación mente',
};

/** A language's stop words, and made-up words of their parts with its endings. */
export function wordsOf(random: Random, language: string): string {
  const words = STOP_WORDS[language].split(/\s+/);
  const endings = ENDINGS[language]?.split(' ') ?? words.map((word) => word.slice(-3));
  const madeUp = random.list(
    600,
    600,
    () => random.list(0, 2, () => random.pick(words)).join('') + random.pick(endings),
  );
  return [...words, ...madeUp, "L'Homme d'Or Istanbul'da IŞIK nAthair kind ei"].join(' ');
}
