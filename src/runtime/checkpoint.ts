/**
 * Code that may run long and cannot yield, as a script does, calls `reached` every fraction of a millisecond.
 * It throws if the job is to stop.
 */
export const checkpoint: { reached(): void } = { reached() {} };
