/** Everything random follows from SEED. The default is fixed, so that a run fails only for a change in the code. */
export const SEED = process.env.SEED ?? '1';

/** ROUNDS=40 runs rounds 0 to 39, and ROUND=7 runs that round alone. Each has its own mappings and documents. */
export const ROUNDS: number[] = process.env.ROUND
  ? [Number(process.env.ROUND)]
  : Array.from({ length: Number(process.env.ROUNDS ?? 8) }, (_, round) => round);

/** KEEP=1 leaves the indices on the servers named by BALLAST_URL and OPENSEARCH_URL, to be looked into. */
export const KEEP_INDICES = process.env.KEEP === '1';
