import { bigNumberClasses } from './big-numbers.ts';
import { collectionClasses } from './collections.ts';
import { collectorClasses } from './collectors.ts';
import { documentClasses } from './documents.ts';
import { functionClasses } from './functions.ts';
import type { ClassDefinition } from './java-class.ts';
import { languageClasses } from './language.ts';
import { listClasses } from './lists.ts';
import { mapClasses } from './maps.ts';
import { mathClasses } from './math.ts';
import { movingFunctionClasses } from './moving-functions.ts';
import { numberClasses } from './numbers.ts';
import { regexClasses } from './regex.ts';
import { scoreHelperClasses } from './score-helpers.ts';
import { streamClasses } from './streams.ts';
import { stringClasses } from './strings.ts';
import { textToolClasses } from './text-tools.ts';
import { amountClasses } from './time/amounts.ts';
import { dateTimeClasses } from './time/date-times.ts';
import { fieldClasses } from './time/fields.ts';
import { formatterClasses } from './time/formatters.ts';
import { legacyDateClasses } from './time/legacy-dates.ts';
import { zoneClasses } from './time/zones.ts';
import { toolClasses } from './tools.ts';
import { treeClasses } from './trees.ts';
import { utilityClasses } from './utilities.ts';

/** All that scripts can reach. */
export const LIBRARY: readonly (() => ClassDefinition[])[] = [
  amountClasses,
  bigNumberClasses,
  collectionClasses,
  collectorClasses,
  dateTimeClasses,
  documentClasses,
  fieldClasses,
  formatterClasses,
  functionClasses,
  languageClasses,
  legacyDateClasses,
  listClasses,
  mapClasses,
  mathClasses,
  movingFunctionClasses,
  numberClasses,
  regexClasses,
  scoreHelperClasses,
  streamClasses,
  stringClasses,
  textToolClasses,
  toolClasses,
  treeClasses,
  utilityClasses,
  zoneClasses,
];
