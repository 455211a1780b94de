export type DateOrder = 'dmy' | 'mdy';

const LANGUAGES = ['en', 'en-GB', 'de', 'fr', 'es', 'it', 'nl', 'pt'];
const TIME =
  /(?:T|,? +(?:at )?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.?m\.?)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d{1,2})\2(\d{1,2})$/;
const YEAR_LAST = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(\d{1,2})(?:st|nd|rd|th|\.)?[- /](?:de )?(\p{L}{3,})\.?,?[- /](?:de )?(\d{4}|\d\d)$/u;
const NAME_THEN_DAY = /^(\p{L}{3,})\.?[- ](\d{1,2})(?:st|nd|rd|th)?,?[- ](\d{4})$/u;
/** As in POSIX, a year of two digits from this on is in the last century. */
const PIVOT_YEAR = 69;
const LONGEST_DATE = 64;

let monthsByName: Map<string, number> | undefined;

function monthOf(name: string): number | undefined {
  monthsByName ??= new Map(
    LANGUAGES.flatMap((language) =>
      (['long', 'short'] as const).flatMap((month) => {
        const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
        return Array.from(
          { length: 12 },
          (_, i) => [format.format(Date.UTC(2001, i)).replace('.', '').toLowerCase(), i + 1] as const,
        );
      }),
    ),
  );
  return monthsByName.get(name.toLowerCase());
}

/** The date in ISO 8601. `order` matters only where the day and the month are numbers before the year. */
export function readDate(cell: string, order: DateOrder): string | undefined {
  if (cell.length < 6 || cell.length > LONGEST_DATE) return undefined;
  const time = TIME.exec(cell);
  const [yearText, month, day] = partsOf(cell.slice(0, time?.index).replace(WEEKDAY, ''), order) ?? [];
  if (yearText === undefined || !month || !day) return undefined;
  const year = Number(yearText) + (yearText.length > 2 ? 0 : Number(yearText) < PIVOT_YEAR ? 2000 : 1900);
  if (year < 1000 || month > 12 || day > new Date(Date.UTC(year, month, 0)).getUTCDate()) return undefined;
  const clock = time ? clockOf(time) : '';
  return clock === undefined ? undefined : `${year}-${two(month)}-${two(day)}${clock}`;
}

function partsOf(text: string, order: DateOrder): [year: string, month: number | undefined, day: number] | undefined {
  let found = YEAR_FIRST.exec(text);
  if (found) return [found[1], Number(found[3]), Number(found[4])];
  if ((found = YEAR_LAST.exec(text))) {
    const [, first, mark, second, year] = found;
    // Versions and part numbers look like this too.
    if (year.length === 2 && mark !== '/' && first.length + second.length < 4) return undefined;
    return order === 'dmy' ? [year, Number(second), Number(first)] : [year, Number(first), Number(second)];
  }
  if ((found = DAY_THEN_NAME.exec(text))) return [found[3], monthOf(found[2]), Number(found[1])];
  found = NAME_THEN_DAY.exec(text);
  return found ? [found[3], monthOf(found[1]), Number(found[2])] : undefined;
}

function clockOf([, hourText, minute, second = '00', fraction, half, zone = '']: RegExpExecArray): string | undefined {
  const given = Number(hourText);
  if (given > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 59) return undefined;
  const hour = half ? (given % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : given;
  return `T${two(hour)}:${minute}:${second}${fraction ? `.${fraction}` : ''}${zone.replace(/^(z|UTC|GMT)$/i, 'Z')}`;
}

function two(value: number): string {
  return String(value).padStart(2, '0');
}
