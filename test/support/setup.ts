import { afterAll } from 'vitest';
import { cleanUp } from './ballast.ts';

afterAll(cleanUp);
