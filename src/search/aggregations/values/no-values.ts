/** What buffers start as, so that those which are never needed cost nothing. */
export const NO_INTS: Int32Array = new Int32Array(0);
export const NO_DOUBLES: Float64Array = new Float64Array(0);
