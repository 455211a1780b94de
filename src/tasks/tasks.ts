import type { Feature } from '../backend/feature-host.ts';

export const withTasks: Feature = (below) => below;
