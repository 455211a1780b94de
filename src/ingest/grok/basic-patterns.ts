const r = String.raw;

export function anyOf(...choices: string[]): string {
  return `(?:${choices.join('|')})`;
}

export function columns(...parts: string[]): string {
  return parts.join(' ');
}

/** A name that may be cut short after three letters. */
function shortened(name: string): string {
  return name.length > 3 ? `${name.slice(0, 3)}(?:${name.slice(3)})?` : name;
}

function eitherInitial(pattern: string): string {
  return `[${pattern[0].toUpperCase()}${pattern[0]}]${pattern.slice(1)}`;
}

const OCTET = r`(?:[01]?\d?\d|2[0-4]\d|25[0-5])`;
const STRICT_OCTET = r`(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`;
const DOTTED_QUAD = r`${STRICT_OCTET}(?:\.${STRICT_OCTET}){3}`;
const HEXTET = r`\h{1,4}`;
const LABEL = r`[A-Za-z\d][A-Za-z\d-]{0,62}`;

/** The IPv6 addresses that have `lead` groups before their `::`, or before their end. */
function ipv6After(lead: number): string {
  const head = lead === 0 ? ':' : `(?:${HEXTET}:){${lead}}`;
  if (lead === 7) return head + anyOf(HEXTET, ':');
  const quad = lead === 6 ? DOTTED_QUAD : `(?::${HEXTET}){0,${5 - lead}}:${DOTTED_QUAD}`;
  return head + anyOf(`(?::${HEXTET}){1,${7 - lead}}`, quad, ':');
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const GERMAN_MONTHS = 'januar februar märz mrz ma mai juni juli oktober dezember'.split(' ');
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');
const LEVELS = 'trace debug info notice warn?(?:ing)? err?(?:or)? crit?(?:ical)? alert severe fatal emerg(?:ency)?';

const quoted = (mark: string): string => r`${mark}(?:[^\\${mark}]|\\.)*${mark}`;
const mac = (digits: number, mark: string): string => r`\h{${digits}}(?:${mark}\h{${digits}}){${12 / digits - 1}}`;

/** Words, numbers, addresses and dates. */
export const BASIC_PATTERNS = {
  WORD: r`\b\w+\b`,
  NOTSPACE: r`\S+`,
  SPACE: r`\s*`,
  DATA: '.*?',
  GREEDYDATA: '.*',
  QUOTEDSTRING: r`(?<!\\)${anyOf(...['"', "'", '`'].map(quoted))}`,
  QS: '%{QUOTEDSTRING}',
  UUID: [8, 4, 4, 4, 12].map((digits) => r`\h{${digits}}`).join('-'),
  URN: r`urn:[A-Za-z\d][A-Za-z\d-]{0,31}:(?:[\w!#$'()*+,./:;=?@-]|%\h\h)+`,
  LOGLEVEL: anyOf(...LEVELS.split(' ').flatMap((level) => [eitherInitial(level), level.toUpperCase()])),
  USERNAME: r`[\w.-]+`,
  USER: '%{USERNAME}',
  EMAILLOCALPART: r`[A-Za-z][\w+,./:;<=-]+`,
  EMAILADDRESS: '%{EMAILLOCALPART}@%{HOSTNAME}',

  INT: r`[-+]?\d+`,
  POSINT: r`\b[1-9]\d*\b`,
  NONNEGINT: r`\b\d+\b`,
  BASE10NUM: r`(?<![-+.\d])[-+]?(?:\d*\.\d+|\d+(?!\.\d))(?!\d)`,
  NUMBER: '%{BASE10NUM}',
  BASE16NUM: r`(?<!\h)[-+]?(?:0x)?\h+`,
  BASE16FLOAT: r`\b(?<![.\h])[-+]?(?:0x)?(?:\h+(?:\.\h*)?|\.\h+)\b`,

  MAC: anyOf('%{CISCOMAC}', '%{WINDOWSMAC}', '%{COMMONMAC}'),
  CISCOMAC: mac(4, r`\.`),
  WINDOWSMAC: mac(2, '-'),
  COMMONMAC: mac(2, ':'),
  IPV4: r`(?<!\d)${OCTET}(?:\.${OCTET}){3}(?!\d)`,
  IPV6: `${anyOf(...[7, 6, 5, 4, 3, 2, 1, 0].map(ipv6After))}(?:%.+)?`,
  IP: anyOf('%{IPV6}', '%{IPV4}'),
  HOSTNAME: r`\b${LABEL}(?:\.${LABEL})*\.?`,
  IPORHOST: anyOf('%{IP}', '%{HOSTNAME}'),
  HOSTPORT: '%{IPORHOST}:%{POSINT}',

  PATH: anyOf('%{UNIXPATH}', '%{WINPATH}'),
  UNIXPATH: r`(?:/(?:[\w!$%+,.:@~-]|\\.)*)+`,
  WINPATH: r`(?:[A-Za-z]+:|\\)(?:\\[^*?\\]*)+`,
  TTY: r`/dev/(?:pts|tty)\w*/?\d+`,
  URIPROTO: r`[A-Za-z][A-Za-z\d+.-]+`,
  URIHOST: '%{IPORHOST}(?::%{POSINT:port})?',
  URIPATH: r`/[\w!#$%&'()*+,./:;=@{}~-]*`,
  URIPARAM: r`\?[\w!#$%&'()*+,./:;<=>?@\[\]{|}~-]*`,
  URIPATHPARAM: '%{URIPATH}%{URIPARAM}?',
  URI: '%{URIPROTO}://(?:%{USER}(?::[^@]*)?@)?%{URIHOST}?%{URIPATHPARAM}?',

  YEAR: r`\d\d(?:\d\d)?`,
  MONTH: r`\b${anyOf(...[...MONTHS, ...GERMAN_MONTHS].map(shortened).map(eitherInitial))}\b`,
  MONTHNUM: '0?[1-9]|1[0-2]',
  MONTHNUM2: '0[1-9]|1[0-2]',
  MONTHDAY: r`0[1-9]|[12]\d|3[01]|[1-9]`,
  DAY: anyOf(...WEEKDAYS.map(shortened)),
  HOUR: r`2[0-3]|[01]?\d`,
  MINUTE: r`[0-5]\d`,
  SECOND: r`(?:[0-5]?\d|60)(?:[,.:]\d+)?`,
  TIME: r`%{HOUR}:%{MINUTE}:%{SECOND}(?!\d)`,
  TZ: 'UTC|[ACEMP][DS]T',
  DATE_US: ['%{MONTHNUM}', '%{MONTHDAY}', '%{YEAR}'].join('[-/]'),
  DATE_EU: ['%{MONTHDAY}', '%{MONTHNUM}', '%{YEAR}'].join('[-./]'),
  DATE: anyOf('%{DATE_US}', '%{DATE_EU}'),
  DATESTAMP: '%{DATE}[ -]%{TIME}',
  DATESTAMP_RFC822: columns('%{DAY}', '%{MONTH}', '%{MONTHDAY}', '%{YEAR}', '%{TIME}', '%{TZ}'),
  DATESTAMP_RFC2822: columns('%{DAY},', '%{MONTHDAY}', '%{MONTH}', '%{YEAR}', '%{TIME}', '%{ISO8601_TIMEZONE}'),
  DATESTAMP_OTHER: columns('%{DAY}', '%{MONTH}', '%{MONTHDAY}', '%{TIME}', '%{TZ}', '%{YEAR}'),
  DATESTAMP_EVENTLOG: ['%{YEAR}', '%{MONTHNUM2}', '%{MONTHDAY}', '%{HOUR}', '%{MINUTE}', '%{SECOND}'].join(''),
  ISO8601_HOUR: r`2[0-3]|[01]\d`,
  ISO8601_SECOND: anyOf('%{SECOND}', '60'),
  ISO8601_TIMEZONE: 'Z|[-+]%{HOUR}:?%{MINUTE}',
  TIMESTAMP_ISO8601:
    '%{YEAR}-%{MONTHNUM}-%{MONTHDAY}[ T]%{ISO8601_HOUR}:?%{MINUTE}(?::?%{SECOND})?%{ISO8601_TIMEZONE}?',
};
