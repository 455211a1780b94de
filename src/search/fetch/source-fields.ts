import { unsupported } from '../../common/errors.ts';
import type { HitPartType } from './hit-part.ts';

export const sourceFieldsPart: HitPartType<never> = {
  read(members) {
    if (members.any('fields') !== undefined) throw unsupported('[fields]');
    return undefined;
  },
  bind: (wanted) => wanted,
};
