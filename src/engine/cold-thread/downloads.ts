import { ApiError, messageOf } from '../../common/errors.ts';
import { Slots } from '../../common/slots.ts';
import { damagedFile } from '../../store/page-format.ts';
import { fileKeyOf, type ColdStores } from '../cold/stores.ts';
import type { ColdRead } from '../cold/protocol.ts';

/** Bounds the connections, and with the size of a request the memory. */
const MOST_AT_ONCE = 64;
/** A request that takes this long has more likely stalled than not, so a second one races it. */
const HEDGE_MILLIS = 1000;

export type Download = (range: Omit<ColdRead, 'folder'>) => Promise<Buffer>;

export function downloadsFrom(stores: ColdStores): Download {
  const slots = new Slots(() => MOST_AT_ONCE);
  return async ({ place, file, offset, length }) => {
    const store = stores.at(place);
    const request = (): Promise<Buffer | undefined> => store.read(fileKeyOf(place, file.name), { offset, length });
    const bytes = await slots
      .run(() => hedged(request, () => !slots.hasQueue))
      .catch((error: unknown) => {
        throw new ApiError('i_o_exception', `cold storage cannot be read: ${messageOf(error)}`, { status: 503 });
      });
    if (bytes?.length === length) return bytes;
    throw damagedFile(file.name, `it is ${bytes ? 'cut short in' : 'missing from'} [${store.location}]`);
  };
}

function hedged<T>(request: () => Promise<T>, hasRoom: () => boolean): Promise<T> {
  let timer: NodeJS.Timeout;
  return new Promise<T>((resolve, reject) => {
    request().then(resolve, reject);
    timer = setTimeout(() => hasRoom() && void request().then(resolve, () => undefined), HEDGE_MILLIS);
  }).finally(() => clearTimeout(timer));
}
