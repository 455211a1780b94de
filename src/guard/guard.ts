import type { Socket } from 'node:net';
import type { Backend, Call, Reply } from '../backend/backend.ts';
import type { Guarded, GuardHost, Heap } from '../backend/guard-host.ts';
import type { Listener } from '../backend/node-reports.ts';
import { jsonReply } from '../backend/replies.ts';
import { StartupError } from '../common/errors.ts';
import type { Logger } from '../common/log.ts';
import { Params } from '../request/params.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { Authorizer } from './access/authorizer.ts';
import { Browsers, isLoopback } from './access/browsers.ts';
import { KEY_ACTIONS } from './access/key-actions.ts';
import { Logins, type Principal } from './access/logins.ts';
import { USER_ACTIONS } from './access/user-actions.ts';
import { ownCall } from '../backend/calls.ts';
import { FlowControl } from './flow/flow-control.ts';
import type { GuardActions, GuardParts } from './guard-parts.ts';
import { Isolator, SEARCH_ACTIONS } from './isolation/isolator.ts';
import { AccessLogs } from './logs/access-logs.ts';
import { NODE_ACTIONS } from './monitoring/node-actions.ts';
import { RequestCounts } from './monitoring/request-counts.ts';
import type { Visit } from './visit.ts';

const OWN_ACTIONS: GuardActions = { ...NODE_ACTIONS, ...USER_ACTIONS, ...KEY_ACTIONS };

/**
 * Stands between the HTTP server and the backend. A request passes, in this order: the address rules, the login,
 * the wait for memory, the check of its rights, and the isolator.
 */
export class Guard implements GuardParts {
  readonly flow = new FlowControl(() => this.host.heap());
  readonly requests = new RequestCounts();
  readonly isolator: Isolator;
  readonly logs: AccessLogs;
  // These are set by `open`, and no call runs before that.
  backend!: Backend;
  host!: GuardHost;
  isExposed = false;
  private logins!: Logins;
  private authorizer!: Authorizer;
  private opening: Promise<void> | undefined;
  private isOpen = false;
  private isOnLoopback = true;
  private readonly browsers: Browsers;

  constructor(
    private readonly startSettings: Settings,
    private readonly listener: Listener,
    private readonly log: Logger,
  ) {
    this.isolator = new Isolator(() => this.heap(), log);
    this.logs = new AccessLogs(log);
    this.browsers = new Browsers(startSettings);
    this.flow.configure(startSettings);
  }

  /** Calls that come before this has resolved wait for it. */
  open(guarded: Promise<Guarded>): Promise<void> {
    return (this.opening = guarded.then(async ({ backend, host }) => {
      [this.backend, this.host] = [backend, host];
      this.logins = new Logins(host);
      this.authorizer = new Authorizer(backend);
      await this.checkExposure();
      host.onStateChange(() => this.configure());
      this.configure();
      this.isOpen = true;
    }));
  }

  admit(socket: Socket): void {
    this.flow.connections.admit(socket);
  }

  /** For every request, with a route or without. Throws if it is refused. */
  screen(visit: Visit): void {
    this.flow.connections.screen(visit);
    this.browsers.checkOrigin(visit);
    this.flow.byAddress.check(visit.address, visit);
  }

  execute(call: Call, visit: Visit): Promise<Reply> {
    if (call.action === 'health.live' || call.action === 'health.ready') return Promise.resolve(this.probe(call));
    const waiting = this.isOpen ? this.host.loadState() : this.opening;
    if (waiting) return waiting.then(() => this.executeAfterWait(call, visit));
    if (this.host.state.users.size === 0 && !this.isExposed) {
      if (this.isOnLoopback) this.browsers.checkHost(visit);
      return this.executeAs(undefined, call, visit);
    }
    const found = this.logins.identify(visit);
    if (found instanceof Promise) return found.then((principal) => this.executeAs(principal, call, visit));
    return this.executeAs(found, call, visit);
  }

  /** Is told of every reply. */
  leave(visit: Visit, status: number): void {
    const millis = performance.now() - visit.started;
    this.requests.add(visit.action ?? 'none', status, millis / 1000);
    this.flow.count(visit);
    this.logs.add(visit, status, millis);
  }

  /** Lets held requests go, so that a stopping server can finish them. */
  stopHolding(): void {
    this.flow.holding.configure({});
  }

  async close(): Promise<void> {
    await Promise.all([this.backend.close(), this.logs.file.close()]);
  }

  /** The rules that it passed were those of before the stored settings were known. */
  private executeAfterWait(call: Call, visit: Visit): Promise<Reply> {
    this.flow.connections.screen(visit);
    return this.execute(call, visit);
  }

  private executeAs(principal: Principal | undefined, given: Call, visit: Visit): Promise<Reply> {
    if (principal) {
      this.flow.byUser.check((visit.user = principal.name), visit);
      // A cluster has logins of its own.
      given.headers.authorization = undefined;
    }
    const call = this.logs.tap(given, visit);
    const { holding } = this.flow;
    if (visit.isExempt || !holding.appliesTo(call)) return this.authorized(principal, call, visit);
    const disconnect = (): void => void visit.request.socket.destroy();
    return holding.run(call, disconnect, () => this.authorized(principal, call, visit));
  }

  private authorized(principal: Principal | undefined, call: Call, visit: Visit): Promise<Reply> {
    if (!principal || principal.rights.isAdmin) return this.answer(principal, call, visit);
    return this.authorizer.run(call, principal, (allowed) => this.answer(principal, allowed, visit));
  }

  private answer(principal: Principal | undefined, call: Call, visit: Visit): Promise<Reply> {
    if (SEARCH_ACTIONS.has(call.action)) return this.isolator.run(call, visit, this.backend);
    const action = OWN_ACTIONS[call.action];
    if (!action) return this.authorizer.noteChanges(call, this.backend.execute(call));
    return Promise.resolve().then(() => action({ call, params: new Params(call.params, call.url), principal }, this));
  }

  /** `GET /metrics` is also how an index of that name is asked for. Clients of the API ask for JSON, and scrapers for text. */
  async isScrape({ accept = '' }: Call['headers']): Promise<boolean> {
    if (accept.includes('json')) return false;
    if (/text\/plain|openmetrics/.test(accept)) return true;
    await this.opening;
    const exists = this.backend.execute(ownCall('HEAD', 'indices.exists', { index: 'metrics' }));
    return exists.then(
      ({ status }) => status !== 200,
      () => true,
    );
  }

  private probe({ action }: Call): Reply {
    const outage = action === 'health.live' ? undefined : this.isOpen ? this.host.outage() : 'the server is starting';
    return outage === undefined
      ? jsonReply({ status: 'ok' })
      : jsonReply({ status: 'unavailable', reason: outage }, 503);
  }

  private heap(): Heap {
    const { used, max } = this.host.heap();
    return { used: used + this.listener.bodies.bytes, max };
  }

  private configure(): void {
    for (const part of [this.flow, this.isolator, this.logs.file]) part.configure(this.host.settings);
  }

  /** A gateway whose cluster is down starts all the same, and lets nobody in without a login. */
  private async checkExposure(): Promise<void> {
    const { boundAddress } = this.listener;
    this.isOnLoopback = isLoopback(boundAddress);
    this.isExposed = !this.isOnLoopback && !readSetting(this.startSettings, 'security.insecure');
    if (this.isOnLoopback) return;
    const isKnown = await Promise.resolve(this.host.loadState()).then(
      () => true,
      () => false,
    );
    if (!isKnown || this.host.state.users.size > 0) return;
    if (!this.isExposed)
      return this.log.warn({ address: boundAddress }, 'anybody who reaches this address has all rights');
    await this.backend.close();
    throw new StartupError(
      `anybody could use ${boundAddress}, since no user exists: add one with "ballast user add NAME --role admin", or pass --insecure`,
    );
  }
}
