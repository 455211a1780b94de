import { readSimilarity, type Similarity } from '../../../settings/index-settings.ts';
import type { Settings } from '../../../settings/settings.ts';
import { mappingError } from '../options.ts';

export function similarityOf(field: string, name: string | undefined, settings: Settings): Similarity {
  const similarity = readSimilarity(settings, name ?? 'default');
  if (!similarity) throw mappingError(`Unknown Similarity type [${name}] for field [${field}]`);
  return similarity;
}
