import { hash } from 'node:crypto';
import type { Call } from '../../backend/backend.ts';

/** What can make a search cost far more than its matches do. An escape could hide any of them. */
const SUSPECT = /"(?:script\w*|aggs|aggregations|wildcard|regexp|fuzzy|query_string|wrapper|rescore)"\s*:|\\u00[67]/;
/** A key and its colon, or a value. */
const TOKEN = /("(?:[^"\\]|\\.)*")(\s*:)?|-?\d[\d.]*/g;
const DECIDES_COST = /^"(source|inline|id|field|\w*interval)"$/;
const LONGEST_READ = 64 * 1024;

/**
 * What searches that are likely to cost the same have in common: all but their words and the digits of their numbers.
 * Undefined for one that has nothing which could run away.
 */
export function shapeOf({ action, params }: Call, body: Buffer): string | undefined {
  const text = body.toString('latin1', 0, LONGEST_READ);
  if (action === 'scroll' || !(action.endsWith('Template') || body.length > LONGEST_READ || SUSPECT.test(text)))
    return undefined;
  let key = '';
  const outline = text.replace(TOKEN, (token, quoted?: string, colon?: string) => {
    if (colon) key = quoted as string;
    if (colon || DECIDES_COST.test(key)) return token;
    // Wildcards count, and so does the size of a whole number.
    return quoted ? quoted.replace(/[^*?]/g, '') : token.includes('.') ? '0' : String(token.length);
  });
  return hash('sha1', `${action} ${params.index} ${outline}`, 'base64');
}
