import { readFileSync } from 'node:fs';
import { LONGEST_TIMER_MILLIS } from '../../backend/cancel-after.ts';
import { ApiError, messageOf, StartupError } from '../../common/errors.ts';
import type { Logger } from '../../common/log.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { ClusterNode, type Request } from './cluster-node.ts';
import type { Answer, Exchange } from './exchange.ts';

export interface Sending extends Request {
  /** Whether running it twice does no more than running it once. */
  readonly isRepeatable: boolean;
  readonly onAbandoned?: ((listener: () => void) => void) | undefined;
  /** For a body in chunks: whether the last has been sent. A node runs nothing before that. */
  readonly isSent?: () => boolean;
}

const SHORTEST_INTERVAL_MILLIS = 50;
const INTERVALS_TO_TIME_OUT = 5;
const LONGEST_INTERVAL_MILLIS = Math.floor(LONGEST_TIMER_MILLIS / INTERVALS_TO_TIME_OUT);
const INTERVALS_PER_DISCOVERY = 10;
/** How a node says that another was lost while it ran a request. */
const LOST_NODE =
  /"type":"(node_disconnected|node_not_connected|node_closed|connect_transport|no_shard_available_action)_exception"/;
const LOOKED_AT_BYTES = 1024;

/** Spreads requests over the nodes that answer, and tries another where that is safe. */
export class Transport {
  nodes: readonly ClusterNode[];
  private readonly seeds: readonly ClusterNode[];
  private readonly nodeAt: (address: string) => ClusterNode;
  private readonly timer: NodeJS.Timeout;
  private readonly timeoutMillis: number;
  private turn = 0;
  private isClosed = false;

  constructor(settings: Settings, log: Logger) {
    const urls = (readSetting(settings, 'cluster.url') ?? []).map((each) => new URL(each));
    // Credentials need be given only once.
    const { username = '', password = '' } = urls.find((url) => url.username !== '') ?? {};
    for (const url of urls) if (url.username === '') Object.assign(url, { username, password });
    const ca = readAuthorities(readSetting(settings, 'cluster.ca'));
    this.nodes = this.seeds = urls.map((url) => new ClusterNode(url, ca, log));
    this.nodeAt = (host) => new ClusterNode(Object.assign(new URL(urls[0]), { host, pathname: '' }), ca, log);
    const wanted = readSetting(settings, 'cluster.health_interval');
    const interval = Math.min(Math.max(wanted, SHORTEST_INTERVAL_MILLIS), LONGEST_INTERVAL_MILLIS);
    this.timeoutMillis = INTERVALS_TO_TIME_OUT * interval;
    let ticks = 0;
    this.timer = setInterval(() => {
      for (const node of this.nodes) if (!node.isBeingChecked) void this.check(node);
      if (readSetting(settings, 'cluster.discovery') && ticks++ % INTERVALS_PER_DISCOVERY === 0)
        this.discover().catch(() => undefined);
    }, interval).unref();
  }

  async send(request: Sending): Promise<Answer> {
    let current: Exchange | undefined;
    let abandonment: ApiError | undefined;
    request.onAbandoned?.(() => {
      abandonment = new ApiError('task_cancelled_exception', 'the client closed the connection');
      current?.abort(abandonment);
    });
    const tried: ClusterNode[] = [];
    for (;;) {
      if (abandonment) throw abandonment;
      const node = this.pick(tried);
      const exchange = (current = node.start(request));
      const isLast = tried.push(node) >= this.nodes.length;
      if (request.isRepeatable) node.repeatable.add(exchange);
      try {
        const answer = await exchange.answer;
        node.recover();
        if (isLast || !request.isRepeatable || !tellsOfLostNode(answer)) return answer;
      } catch (error) {
        if (error instanceof ApiError) throw error;
        const reason = this.isClosed ? 'the server is stopping' : node.fail(error);
        const mayRepeat = !exchange.hasStarted || request.isRepeatable;
        if (!mayRepeat && request.isSent?.() !== false) throw unknownOutcome(node, reason);
        if (isLast || !mayRepeat || this.isClosed) throw noAnswer(tried, reason, request.isRepeatable);
      } finally {
        node.repeatable.delete(exchange);
      }
    }
  }

  /** The server has drained by now, so any request that is left has no client. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    await Promise.all(this.nodes.map((node) => node.destroy()));
  }

  /** Nodes that have failed come last, since they may be back. */
  private pick(tried: readonly ClusterNode[]): ClusterNode {
    const { nodes } = this;
    if (nodes.length === 1) return nodes[0];
    const untried = nodes.filter((node) => !tried.includes(node));
    const healthy = untried.filter(({ failure }) => failure === undefined);
    const choices = [healthy, untried].find(({ length }) => length > 0) ?? nodes;
    return choices[this.turn++ % choices.length];
  }

  /** Any answer will do but that of a node without a cluster, since the gateway may have no credentials of its own. */
  private async check(node: ClusterNode): Promise<void> {
    node.isBeingChecked = true;
    const exchange = node.start({ method: 'GET', path: '/', isGathered: true });
    const timer = setTimeout(
      () => exchange.abort(new Error(`no answer within ${this.timeoutMillis} ms`)),
      this.timeoutMillis,
    ).unref();
    try {
      const { status } = await exchange.answer;
      if (status >= 502) throw new Error(`it answers with status ${status}`);
      node.recover();
    } catch (error) {
      if (this.isClosed) return;
      const reason = new Error(node.fail(error));
      // A write is left to wait, since ending it would leave its outcome unknown.
      if (this.nodes.some(({ failure }) => failure === undefined))
        for (const waiting of node.repeatable) waiting.abort(reason);
    } finally {
      clearTimeout(timer);
      node.isBeingChecked = false;
    }
  }

  /** Nodes that only manage the cluster are left alone. */
  private async discover(): Promise<void> {
    const path = '/_nodes/http?filter_path=nodes.*.roles,nodes.*.http.publish_address';
    const { body } = await this.send({ method: 'GET', path, isRepeatable: true, isGathered: true });
    const { nodes } = JSON.parse((body as Buffer).toString()) as {
      nodes: Record<string, { roles: string[]; http?: { publish_address: string } }>;
    };
    const addresses = Object.values(nodes).flatMap(({ roles, http }) =>
      // A node that has a name gives `name/ip:port`, and its certificate is for the name.
      http && !(roles.length === 1 && /master|cluster_manager/.test(roles[0]))
        ? [http.publish_address.replace(/\/.*:/, ':')]
        : [],
    );
    if (this.isClosed) return;
    const found = addresses.map(
      (address) => this.nodes.find(({ origin }) => origin.endsWith(`//${address}`)) ?? this.nodeAt(address),
    );
    const next = [...new Set([...this.seeds, ...found])];
    for (const node of this.nodes) if (!next.includes(node)) node.retire();
    this.nodes = next;
  }
}

function tellsOfLostNode({ status, body }: Answer): boolean {
  if (!Buffer.isBuffer(body)) return false;
  const head = body.toString('latin1', 0, LOOKED_AT_BYTES);
  return (status >= 500 || /^\{[^{]*"_shards":\{[^{]*"failures":/.test(head)) && LOST_NODE.test(head);
}

function unknownOutcome({ origin }: ClusterNode, reason: string): ApiError {
  const advice = 'It may or may not have been carried out, and was not sent again';
  return new ApiError(
    'write_outcome_unknown_exception',
    `the outcome is unknown: [${origin}] got the request and did not answer: ${reason}. ${advice}`,
  );
}

function noAnswer(tried: readonly ClusterNode[], reason: string, isRepeatable: boolean): ApiError {
  const origins = tried.map(({ origin }) => origin).join(', ');
  return new ApiError(
    'connect_transport_exception',
    `no answer from the cluster at [${origins}]: ${reason}${isRepeatable ? '' : '. Nothing was changed'}`,
  );
}

function readAuthorities(path: string | undefined): Buffer | undefined {
  try {
    const pem = path === undefined ? undefined : readFileSync(path);
    if (pem?.includes('BEGIN CERTIFICATE') === false) throw new Error('it holds no certificate in PEM');
    return pem;
  } catch (error) {
    throw new StartupError(`cannot use [cluster.ca] ${path}: ${messageOf(error)}`);
  }
}
