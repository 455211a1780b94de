import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { CompletionField } from '../../index/mapping/fields/completion/completion.ts';
import { contextNumber, parsePrecision } from '../../index/mapping/fields/completion/contexts.ts';
import type { Context } from '../../index/mapping/fields/completion/entries.ts';
import { cellOfGeohash, geohashOf, MOST_LETTERS } from '../../index/mapping/fields/geo/geohash.ts';
import { listPoints, parsePoint } from '../../index/mapping/fields/geo/parse-point.ts';
import { isJsonObject, isJsonScalar, type Json, type JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';

export interface WantedContext extends Context {
  readonly isPrefix: boolean;
  readonly boost: number;
}

const MOST_WANTED = 1024;

/** A request's `contexts`, which only the mapping gives a meaning. A field without any has one that is undefined. */
export function wantedContexts(field: CompletionField, json: JsonObject | undefined): (WantedContext | undefined)[] {
  if (field.contexts.length === 0) {
    if (json) throw illegalArgument(`suggester [${field.name}] doesn't expect any context`);
    return [undefined];
  }
  const wanted = Object.entries(json ?? {}).flatMap(([name, values]) => {
    const number = contextNumber(field.contexts, name);
    const { type, precision = MOST_LETTERS } = field.contexts[number];
    return type === 'GEO'
      ? listPoints(values).flatMap((value) => placesOf(value, number, precision))
      : [values].flat().map((value) => categoryOf(value, number));
  });
  if (wanted.length === 0) throw illegalArgument('Missing mandatory contexts in context query');
  if (wanted.length > MOST_WANTED) throw illegalArgument(`a suggestion may have at most [${MOST_WANTED}] contexts`);
  return wanted;
}

function categoryOf(json: Json, number: number): WantedContext {
  const members = new Members(isJsonObject(json) ? json : { context: json }, 'category', 'x_content_parse_exception');
  const value = members.string('context');
  const [isPrefix, boost] = [members.boolean('prefix') ?? false, readBoost(members)];
  members.finish();
  if (value === undefined) throw members.error('[context] is required');
  return { number, value, isPrefix, boost };
}

/** The cell of a point, and those around it. */
function placesOf(json: Json, number: number, indexedLetters: number): WantedContext[] {
  const members = new Members(isJsonObject(json) ? json : { context: json }, 'geo', 'x_content_parse_exception');
  const point = parsePoint(
    members.any('context') ?? { lat: members.any('lat') ?? null, lon: members.any('lon') ?? null },
  );
  const letters = Math.min(indexedLetters, parsePrecision(members.scalar('precision') ?? MOST_LETTERS));
  const neighbours = members.list('neighbours')?.map((each) => {
    if (isJsonScalar(each)) return parsePrecision(each);
    throw new ApiError('parse_exception', '[neighbours] must be precisions');
  });
  const boost = readBoost(members);
  members.finish();
  const hash = geohashOf(point, letters);
  const coarser = neighbours?.filter((each) => each < letters) ?? [];
  const centres = neighbours?.length ? coarser : letters === indexedLetters ? [letters] : [];
  const hashes = new Set([hash, ...centres.flatMap((each) => around(hash.slice(0, each)))]);
  return Array.from(hashes, (value) => ({ number, value, isPrefix: value.length < indexedLetters, boost }));
}

/** A cell and its eight neighbours. */
function around(hash: string): string[] {
  const { left, right, bottom, top } = cellOfGeohash(hash);
  return [-1, 0, 1].flatMap((north) =>
    [-1, 0, 1].flatMap((east) => {
      const lat = bottom + (north + 0.5) * (top - bottom);
      const lon = ((left + (east + 0.5) * (right - left) + 540) % 360) - 180;
      return Math.abs(lat) < 90 ? geohashOf({ lat, lon }, hash.length) : [];
    }),
  );
}

function readBoost(members: Members): number {
  const boost = members.integer('boost') ?? 1;
  if (boost <= 0) throw illegalArgument('boost must be greater than 0');
  return boost;
}
