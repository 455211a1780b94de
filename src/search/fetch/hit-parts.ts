import { explainPart } from '../explain/explain-part.ts';
import { highlightPart } from '../highlight/highlight.ts';
import { scriptFieldsPart } from '../scripting/script-fields.ts';
import { docValueFieldsPart } from './docvalue-fields.ts';
import type { HitPartType } from './hit-part.ts';
import { sourceFieldsPart } from './source-fields.ts';
import { storedFieldsPart } from './stored-fields.ts';

/** In the order in which they add to a hit. */
export const HIT_PARTS: Readonly<Record<string, HitPartType<unknown>>> = {
  stored_fields: storedFieldsPart,
  docvalue_fields: docValueFieldsPart,
  script_fields: scriptFieldsPart,
  fields: sourceFieldsPart,
  highlight: highlightPart,
  explain: explainPart,
};
