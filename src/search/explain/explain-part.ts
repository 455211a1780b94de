import { unsupported } from '../../common/errors.ts';
import type { HitPartType } from '../fetch/hit-part.ts';

export const explainPart: HitPartType<never> = {
  read(members) {
    if (members.boolean('explain')) throw unsupported('[explain]');
    return undefined;
  },
  bind: (wanted) => wanted,
};
