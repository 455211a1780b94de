import { unsupported } from '../../common/errors.ts';
import type { HitPartType } from '../fetch/hit-part.ts';

export const scriptFieldsPart: HitPartType<never> = {
  read(members) {
    if (members.any('script_fields') !== undefined) throw unsupported('[script_fields]');
    return undefined;
  },
  bind: (wanted) => wanted,
};
