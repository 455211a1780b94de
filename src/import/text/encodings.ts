import { isAscii } from 'node:buffer';
import chardet from 'chardet';
import iconv from 'iconv-lite';
import { ClientError } from '../../client/endpoint.ts';
import type { Reader } from '../data-set.ts';

const MARKS = [
  ['\xef\xbb\xbf', 'UTF-8'],
  ['\xff\xfe\0\0', 'UTF-32LE'],
  ['\0\0\xfe\xff', 'UTF-32BE'],
  ['\xff\xfe', 'UTF-16LE'],
  ['\xfe\xff', 'UTF-16BE'],
];
const WESTERN = 'windows-1252';
const SAMPLE_BYTES = 64 * 1024;
const SURE = 90;
/** What the bytes of other code pages look like when they are read as Western. */
const NOT_WESTERN = [
  /\ufffd/,
  /(?:(?![ -~])\p{L}){4}/u,
  /\p{Ll}(?![A-Z])\p{Lu}/u,
  /\p{L}(?![ -~’‘´–—…·«»“”„\xa0\xad°™®])[\p{S}\p{P}\p{No}]\p{L}/u,
  /(?<![\p{L}\d])[£¥¯³¹‚ˆ‹›†‡]\p{Ll}{2}|\p{L}{2}[‚ƒˆ‡‰¤¦¨¯¸¿¡¼½¾]/u,
  // Central European letters fall on these, in places where no Western language has them.
  /[ìèòù][a-z]*[ýšž]|[ýšž][a-z]*[ìèøòù]|ø[íáé]|[áíý][a-z]*[ìèø]|[Èè][aeiouáí]|ì[a-z]/u,
];

/** UTF-8 if all of it is. A code page is chosen only where the text leaves little doubt. */
export async function findEncoding(read: Reader<Buffer>, head: Buffer): Promise<string> {
  const marked = MARKS.find(([mark]) => head.toString('latin1', 0, 4).startsWith(mark));
  if (marked) return marked[1];
  const start = head.subarray(0, 4096);
  const [even, odd] = [0, 1].map((parity) => start.filter((byte, i) => byte === 0 && i % 2 === parity).length);
  if (Math.max(even, odd) > start.length / 40 && Math.min(even, odd) < Math.max(even, odd) / 4)
    return odd > even ? 'UTF-16LE' : 'UTF-16BE';
  if (even + odd > start.length / 100)
    throw new ClientError('it is no text, and no other kind of file that can be imported');

  const decoder = new TextDecoder('utf-8', { fatal: true });
  let [isUtf8, sample] = [true, ''];
  const check = (chunk?: Buffer): void => {
    try {
      if (isUtf8) decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      isUtf8 = false;
    }
  };
  for await (const chunk of read()) {
    check(chunk);
    if (sample.length < SAMPLE_BYTES && !isAscii(chunk)) sample += foreignLinesOf(chunk);
    if (!isUtf8 && sample.length >= SAMPLE_BYTES) break;
  }
  check();
  return isUtf8 ? 'UTF-8' : codePageOf(Buffer.from(sample.slice(0, SAMPLE_BYTES), 'latin1'));
}

function foreignLinesOf(chunk: Buffer): string {
  const lines = chunk.toString('latin1').split(/[\r\n]/);
  return `${lines.filter((line) => /[\x80-\xff]/.test(line)).join('\n')}\n`;
}

function codePageOf(sample: Buffer): string {
  const guesses = chardet.analyse(sample).filter(({ name }) => !name.startsWith('UTF') && iconv.encodingExists(name));
  const [best] = guesses;
  if (best && best.confidence >= SURE && /^(Shift_JIS|EUC|GB|Big5)/.test(best.name)) return best.name;
  const western = iconv.decode(sample, WESTERN);
  const isMixed = /[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]/.test(sample.toString('latin1'));
  if (!isMixed && !NOT_WESTERN.some((pattern) => pattern.test(western))) return WESTERN;
  const names = [
    ...new Set([
      ...guesses.slice(0, 2).map(({ name }) => name),
      WESTERN,
      'windows-1250',
      'windows-1251',
      'macintosh',
      'cp850',
    ]),
  ];
  const word = Buffer.from(
    /[\w\x80-\xff]{0,12}[\x80-\xff][\w\x80-\xff]{0,12}/.exec(sample.toString('latin1'))?.[0] ?? '',
    'latin1',
  );
  const readings = names.map((name) => `${name} ("${iconv.decode(word, name)}")`);
  throw new ClientError(
    `it is not all UTF-8, and its encoding is ambiguous. Name it with --encoding, such as ${readings.join(', ')}`,
  );
}
