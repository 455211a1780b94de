import { ApiError, illegalArgument } from '../../../../common/errors.ts';
import { readJson } from '../../../../json/parse.ts';
import { JsonScanner, Token } from '../../../../json/scanner.ts';
import { isJsonScalar, tokenNameOf, type Json, type JsonObject, type JsonScalar } from '../../../../json/value.ts';
import { Members } from '../../../../request/members.ts';
import type { Option } from '../../options.ts';
import { parseDistance } from '../geo/distance.ts';
import { geohashOf, MOST_LETTERS } from '../geo/geohash.ts';
import { listPoints, parsePoint } from '../geo/parse-point.ts';

/** One way to narrow suggestions down, as the mapping shows it. A place's value is a geohash of `precision` letters. */
export interface ContextMapping {
  readonly name: string;
  readonly type: 'CATEGORY' | 'GEO';
  readonly precision?: number;
  /** The field of the document that gives values too. */
  readonly path?: string;
}

const MOST_CONTEXTS = 10;
const DEFAULT_LETTERS = 6;
const EQUATOR = 40_075_016.69;
const POLE_TO_POLE = 19_970_326.37;

export const CONTEXTS: Option<JsonObject[] | undefined> = {
  default: undefined,
  updatable: false,
  parse(json) {
    const contexts = [json].flat().map(parseContextMapping);
    if (contexts.length > MOST_CONTEXTS)
      throw illegalArgument(`Limit of completion field contexts [${MOST_CONTEXTS}] has been exceeded`);
    return contexts.length > 0 ? contexts : undefined;
  },
};

function parseContextMapping(json: Json): JsonObject {
  const members = new Members(json, 'contexts', 'mapper_parsing_exception');
  const [name, path] = [members.string('name'), members.string('path')];
  const type = members.choice('type', ['category', 'geo']);
  if (name === undefined || !type) throw members.error('a context needs a [name] and a [type]');
  const given = type === 'geo' ? (members.scalar('precision') ?? DEFAULT_LETTERS) : undefined;
  members.finish();
  let precision = given === undefined ? undefined : parsePrecision(given);
  // A mapping's cells are at least as large as its distance, and a query's at most.
  if (precision && typeof given === 'string' && diagonalOf(precision) < parseDistance(given) && !/^\d+$/.test(given))
    precision = Math.max(1, precision - 1);
  return { name, type: type.toUpperCase(), ...(precision && { precision }), ...(path !== undefined && { path }) };
}

/** The length of a geohash, given as such or as a distance. */
export function parsePrecision(given: JsonScalar): number {
  if (!/^-?\d+$/.test(String(given))) {
    const width = parseDistance(given) / (1 + POLE_TO_POLE / EQUATOR);
    const bits = Math.ceil(Math.log2(Math.ceil(EQUATOR / width)));
    const letters = 2 * Math.floor(bits / 5) + (bits % 5 > 0 ? 1 : 0) + (bits % 5 > 3 ? 1 : 0);
    return Math.max(1, Math.min(MOST_LETTERS, letters));
  }
  if (Number(given) >= 1 && Number(given) <= MOST_LETTERS) return Number(given);
  throw illegalArgument(`precision must be between 1 and ${MOST_LETTERS}`);
}

function diagonalOf(letters: number): number {
  return Math.hypot(EQUATOR / 2 ** Math.ceil(2.5 * letters), POLE_TO_POLE / 2 ** Math.floor(2.5 * letters));
}

export function contextNumber(contexts: readonly ContextMapping[], name: string): number {
  const number = contexts.findIndex((context) => context.name === name);
  if (number >= 0) return number;
  const names = contexts.map((context) => context.name).sort();
  throw illegalArgument(`Unknown context name [${name}], must be one of [${names.join(', ')}]`);
}

export function contextValues({ type, precision }: ContextMapping, json: Json): string[] {
  if (type === 'GEO')
    return listPoints(json).flatMap((point) => (point === null ? [] : geohashOf(parsePoint(point), precision)));
  return [json].flat().map((value) => {
    if (isJsonScalar(value)) return String(value);
    const reason = `context values must be a string, number or boolean, but found [${tokenNameOf(value)}]`;
    throw new ApiError('parse_exception', reason);
  });
}

/**
 * The values at a path in the document that is being scanned.
 * Of an array of objects that the scanner stands in, only the object that it stands in counts.
 */
export function valuesAt(path: string, { bytes, start, position }: JsonScanner): Json[] {
  const scanner = new JsonScanner().reset(bytes, start);
  function visit(name: string): Json[] {
    if (name === `${path}.`) return [readJson(scanner)].flatMap((value) => (value === null ? [] : [value]));
    const token = scanner.peek();
    const found: Json[][] = [];
    let own: Json[] | undefined;
    if (token === Token.Object && path.startsWith(name)) {
      for (let more = scanner.firstKey(); more; more = scanner.nextKey())
        found.push(visit(`${name}${scanner.text()}.`));
    } else if (token === Token.Array && path.startsWith(name)) {
      for (let more = scanner.firstElement(); more; more = scanner.nextElement()) {
        const from = scanner.position;
        found.push(visit(name));
        if (from < position && position < scanner.position) own = found.at(-1);
      }
    } else {
      scanner.skipValue();
    }
    return own ?? found.flat();
  }
  return visit('');
}
