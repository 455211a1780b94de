import { ROOT_OWNER } from '../aggregator.ts';

/** Documents of the current batch, each with a bucket that it is in. One that is in several appears once for each. */
export class Rows {
  count = 0;
  /** Where each row's document is in the batch. Undefined if row `i` is the batch's document `i`. */
  positions: Int32Array | undefined = undefined;
  /** Undefined if all rows belong to `owner`. */
  owners: Int32Array | undefined = undefined;
  owner = ROOT_OWNER;
  /** Every owner's number is below this. */
  ownerCount = 1;
}
