import { ApiError } from '../common/errors.ts';
import { readJson } from '../json/parse.ts';
import { JsonScanner, Token } from '../json/scanner.ts';
import { isJsonObject } from '../json/value.ts';
import { flattenIndexSettings } from '../settings/flatten.ts';

const GROUP = 'index.similarity.default.';
const SETTING = `"${GROUP}type":"LegacyBM25"`;

/**
 * Makes a new index score as the built-in engine does, unless its body chooses a default similarity.
 * The setting is spliced in, so that everything else reaches the cluster as it was spelt.
 */
export function withDefaultSimilarity(body: Buffer): Buffer {
  try {
    return addSetting(body);
  } catch (error) {
    // The cluster says what is wrong with a malformed body.
    if (error instanceof ApiError) return body;
    throw error;
  }
}

function addSetting(body: Buffer): Buffer {
  const scanner = new JsonScanner().reset(body);
  if (scanner.atEnd()) return Buffer.from(`{"settings":{${SETTING}}}`);
  if (scanner.peek() !== Token.Object) return body;
  const bodyStart = scanner.position;

  for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
    if (scanner.text() !== 'settings') {
      scanner.skipValue();
      continue;
    }
    scanner.peek();
    const settingsStart = scanner.position;
    const settings = readJson(scanner);
    if (!isJsonObject(settings)) return body;
    const chosen = [...flattenIndexSettings(settings).keys()].some((name) => name.startsWith(GROUP));
    return chosen ? body : insertMember(body, settingsStart, SETTING);
  }
  return insertMember(body, bodyStart, `"settings":{${SETTING}}`);
}

function insertMember(body: Buffer, objectStart: number, member: string): Buffer {
  const hasMembers = new JsonScanner().reset(body, objectStart).firstKey();
  const inserted = Buffer.from(hasMembers ? `${member},` : member);
  return Buffer.concat([body.subarray(0, objectStart + 1), inserted, body.subarray(objectStart + 1)]);
}
