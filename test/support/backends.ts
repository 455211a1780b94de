import { beforeAll } from 'vitest';
import { serve } from './client.ts';

/** Starts one server for all the tests of a file. */
export function useServer(onStarted) {
  beforeAll(async () => void onStarted(await serve({})));
}
