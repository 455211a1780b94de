import type { Socket } from 'node:net';
import type { Action } from '../../backend/actions.ts';
import { ApiError } from '../../common/errors.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { Visit } from '../visit.ts';
import { Addresses, addressOf } from './addresses.ts';
import { TokenBucket } from './token-bucket.ts';

/** What an operator needs to see what is going on, and to end the block. */
const FOR_OPERATORS =
  /^(cluster|nodes|cat(?!\.count)|isolator|flow|accessLog|health|tasks|gateway|metrics|indices\.stats|security\.authenticate|console|indices\.get(Settings|Mapping)|(ism|ilm)\.(explain|getPolicies)|sync\.(stats|remotes|getPatterns)|cold\.(progress|archiveProgress))\b/;

interface Peer {
  readonly address: string;
  latest: Visit;
}

/** Who may connect, and stay connected. */
export class Connections {
  open = 0;
  readonly rejected = { concurrent: 0, rate: 0, black: 0, breaker: 0 };
  private addresses = new Addresses({});
  private limits: { readonly open: number; readonly arrivals: TokenBucket } | undefined;
  private isBlocking = false;
  /** The connections that have sent a request. */
  private readonly peers = new Map<Socket, Peer>();

  configure(settings: Settings): void {
    this.addresses = new Addresses(settings);
    this.isBlocking = readSetting(settings, 'flowcontrol.break.enabled');
    const rate = readSetting(settings, 'flowcontrol.http.newconnect');
    const warmUp = readSetting(settings, 'flowcontrol.http.warmup_period');
    let { arrivals } = this.limits ?? {};
    if (arrivals?.perSecond !== rate || arrivals.warmUp !== warmUp)
      arrivals = new TokenBucket(rate, performance.now(), warmUp);
    const open = readSetting(settings, 'flowcontrol.http.concurrent');
    this.limits = readSetting(settings, 'flowcontrol.http.enabled') ? { open, arrivals } : undefined;

    for (const [socket, { latest }] of this.peers) {
      const { isAllowed, isDenied } = this.addresses.standingOf(latest.address);
      // The call that made the change is still answered.
      if (latest.action === 'cluster.putSettings' && !latest.response.writableFinished) continue;
      if (isDenied || (this.isBlocking && !isAllowed && !isForOperators(latest.action))) socket.destroy();
    }
  }

  /** Closes a new connection unless it may stay. */
  admit(socket: Socket): void {
    const refusal = this.limits && this.refusalOf(addressOf(socket), this.limits);
    if (refusal) {
      this.rejected[refusal]++;
      socket.destroy();
    } else {
      this.open++;
      socket.once('close', () => this.open--);
    }
  }

  /** Finds out whose request it is. Throws if it is not to be served. */
  screen(visit: Visit): void {
    const { socket, headers } = visit.request;
    const peer = this.peers.get(socket) ?? this.register(socket, visit);
    const forwardedFor = headers['x-forwarded-for'];
    peer.latest = visit;
    visit.address = forwardedFor ? this.addresses.clientBehind(peer.address, String(forwardedFor)) : peer.address;
    const { isAllowed, isDenied } = this.addresses.standingOf(visit.address);
    visit.isExempt = isAllowed;
    if (isDenied) this.refuse(visit, 'black', `the address [${visit.address}] is in [flowcontrol.http.deny]`, 403);
    if (this.isBlocking && !isAllowed && !isForOperators(visit.action))
      this.refuse(visit, 'breaker', 'clients are blocked until [flowcontrol.break.enabled] is set to false', 503);
  }

  private refusalOf(
    address: string,
    { open, arrivals }: NonNullable<Connections['limits']>,
  ): keyof Connections['rejected'] | undefined {
    const { isAllowed, isDenied } = this.addresses.standingOf(address);
    if (isAllowed) return undefined;
    if (isDenied) return 'black';
    if (this.open >= open) return 'concurrent';
    return arrivals.take(performance.now()) > 0 ? 'rate' : undefined;
  }

  private register(socket: Socket, latest: Visit): Peer {
    const peer = { address: addressOf(socket), latest };
    this.peers.set(socket, peer);
    socket.once('close', () => this.peers.delete(socket));
    return peer;
  }

  private refuse({ response }: Visit, cause: 'black' | 'breaker', reason: string, status: number): never {
    this.rejected[cause]++;
    response.shouldKeepAlive = false;
    throw new ApiError('flow_control_exception', reason, { status });
  }
}

function isForOperators(action: Action | undefined): boolean {
  return action !== undefined && FOR_OPERATORS.test(action);
}
