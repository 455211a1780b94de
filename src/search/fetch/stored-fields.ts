import { unsupported } from '../../common/errors.ts';
import type { HitPartType } from './hit-part.ts';

export const storedFieldsPart: HitPartType<never> = {
  read(members) {
    if (members.any('stored_fields') !== undefined) throw unsupported('[stored_fields]');
    return undefined;
  },
  bind: (wanted) => wanted,
};
