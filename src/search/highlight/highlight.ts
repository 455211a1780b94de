import { unsupported } from '../../common/errors.ts';
import type { HitPartType } from '../fetch/hit-part.ts';

export const highlightPart: HitPartType<never> = {
  read(members) {
    if (members.any('highlight') !== undefined) throw unsupported('[highlight]');
    return undefined;
  },
  bind: (wanted) => wanted,
};
