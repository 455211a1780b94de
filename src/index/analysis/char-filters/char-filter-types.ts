import type { ComponentTypes } from '../component.ts';
import type { CharFilter } from '../token.ts';

export const CHAR_FILTER_TYPES: ComponentTypes<CharFilter> = {};
