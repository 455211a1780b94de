import { isIP, type Socket } from 'node:net';
import { Recent } from '../../common/recent.ts';
import type { AddressList } from '../../settings/address-list.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';

export interface Standing {
  readonly isAllowed: boolean;
  readonly isDenied: boolean;
  readonly isProxy: boolean;
}

const MOST_REMEMBERED = 4096;

/** What the address lists say of a client. */
export class Addresses {
  private readonly allowed: AddressList;
  private readonly denied: AddressList | undefined;
  private readonly proxies: AddressList;
  private readonly known = new Recent<string, Standing>(MOST_REMEMBERED);

  constructor(settings: Settings) {
    this.allowed = readSetting(settings, 'flowcontrol.http.allow');
    this.denied = readSetting(settings, 'flowcontrol.http.enabled')
      ? readSetting(settings, 'flowcontrol.http.deny')
      : undefined;
    this.proxies = readSetting(settings, 'flowcontrol.trusted_proxies');
  }

  standingOf(address: string): Standing {
    let standing = this.known.get(address);
    if (!standing) {
      const isAllowed = this.allowed.has(address);
      standing = { isAllowed, isDenied: !isAllowed && !!this.denied?.has(address), isProxy: this.proxies.has(address) };
      this.known.set(address, standing);
    }
    return standing;
  }

  /** Each proxy adds its own client at the end, so all before the last untrusted address may be made up. */
  clientBehind(peer: string, forwardedFor: string): string {
    let client = peer;
    for (const hop of forwardedFor.split(',').reverse()) {
      const address = plain(hop.trim().replace(/^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/, '$1$3'));
      if (!this.standingOf(client).isProxy || isIP(address) === 0) break;
      client = address;
    }
    return client;
  }
}

export function addressOf({ remoteAddress = '' }: Socket): string {
  return plain(remoteAddress);
}

function plain(address: string): string {
  return address.replace(/^::ffff:(?=\d+\.)/i, '');
}
