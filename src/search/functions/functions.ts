import { decayFunction } from './decay.ts';
import { fieldValueFactor } from './field-value-factor.ts';
import { randomScore } from './random-score.ts';
import type { ScoreFunctionType } from './score-function.ts';
import { scriptScore } from './script-score.ts';

export const SCORE_FUNCTIONS: Readonly<Record<string, ScoreFunctionType<unknown>>> = {
  exp: decayFunction,
  field_value_factor: fieldValueFactor,
  gauss: decayFunction,
  linear: decayFunction,
  random_score: randomScore,
  script_score: scriptScore,
};
