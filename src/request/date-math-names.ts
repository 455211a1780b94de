import { ApiError } from '../common/errors.ts';
import { compileDateFormat } from '../time/date-format.ts';
import { parseDateMath } from '../time/date-math.ts';
import { parseTimeZone, UTC } from '../time/time-zone.ts';

const DEFAULT_FORMAT = 'uuuu.MM.dd';
/** An escaped character, a placeholder with or without a format, or a brace that belongs to none. */
const PART = /\\(.)|\{([^{}]*)(?:\{([^{}]*)\})?\}|[{}]/gs;

/** Turns a name such as `<logs-{now/d{yyyy.MM|+01:00}}>` into today's. Other names are returned as they are. */
export function resolveDateMath(name: string, now?: number): string {
  if (!name.startsWith('<') || !name.endsWith('>')) return name;
  const text = name.slice(1, -1);
  const invalid = (problem: string): ApiError =>
    new ApiError('parse_exception', `invalid dynamic name expression [${text}]. ${problem}`);
  if (text === '') throw new ApiError('parse_exception', 'nothing captured');
  now ??= Date.now();
  return text.replace(PART, (part, escaped?: string, math?: string, formatAndZone: string = DEFAULT_FORMAT) => {
    if (escaped !== undefined) return escaped;
    if (part === '{') throw invalid('date math placeholder is open ended');
    if (math === undefined) throw invalid('`{` and `}` are reserved characters and should be escaped with `\\`');
    if (formatAndZone === '') throw invalid('missing date format');
    const bar = formatAndZone.indexOf('|');
    const format = compileDateFormat(bar < 0 ? formatAndZone : formatAndZone.slice(0, bar));
    const zone = bar < 0 ? UTC : parseTimeZone(formatAndZone.slice(bar + 1));
    return format.format(parseDateMath(math, { format, now, zone, roundUp: false }), zone);
  });
}
