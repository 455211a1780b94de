import type { Feature } from '../backend/feature-host.ts';

export const withIngest: Feature = (below) => below;
