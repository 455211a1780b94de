import { stringifyJson } from '../src/json/stringify.ts';
import type { JsonOutputObject } from '../src/json/value.ts';
import { bodyText, type Call } from '../test/opensearch/harness/calls.ts';
import { firstDifference } from '../test/opensearch/harness/compare.ts';
import { allowForTies } from '../test/opensearch/harness/ties.ts';
import { Random } from '../test/support/random.ts';
import { encodeRequest } from './connection.ts';
import type { Contest } from './contest.ts';
import { drive, median, type Timing } from './drive.ts';
import type { Engine } from './engine.ts';
import type { Figures } from './table.ts';

export const ROUNDS = 5;
export const CLIENTS = 8;
const WARM_UP_ROUND = 4;

export function searchCall(index: string, body: JsonOutputObject): Call {
  return { route: `POST /${index}/_search?request_cache=false`, body };
}

export function encodeCall(call: Call): Buffer {
  return encodeRequest(call.route, bodyText(call));
}

/** Searches of one kind. Every round draws new ones, and both engines get the same. Counts are those of a full run. */
export class Searches {
  private slowestMillis = 0;

  constructor(
    private readonly contest: Contest,
    readonly name: string,
    private readonly next: (random: Random) => Call,
  ) {}

  async warmUp(count: number): Promise<void> {
    const requests = this.draw(count, 'warm-up').map(encodeCall);
    for (const { server } of this.contest.engines) await drive(server.url, requests, CLIENTS);
  }

  /** For searches that may be slow: each engine gets as many as it can answer in the time. */
  async warmUpFor(millis: number): Promise<void> {
    for (const { server } of this.contest.engines) {
      let rounds = 0;
      for (const end = performance.now() + millis * this.contest.scale; performance.now() < end; rounds++)
        await drive(server.url, this.draw(WARM_UP_ROUND, `warm-up ${rounds}`).map(encodeCall), 1);
      this.slowestMillis = Math.max(this.slowestMillis, millis / (rounds * WARM_UP_ROUND));
    }
  }

  /** How many of `wanted` searches fit in a round of half a second, by the pace of `warmUpFor`. */
  affordable(wanted: number): number {
    return Math.min(wanted, Math.ceil(500 / this.slowestMillis));
  }

  /** Throws unless hits, scores, totals and buckets agree, by the differential suite's rules. */
  async checkAgreement(count: number): Promise<void> {
    const [ballast, peer] = this.contest.engines;
    if (!peer) return;
    for (const call of this.draw(count, 'agreement')) {
      const [actual, expected] = await Promise.all([ballast.send(call), peer.send(call)]);
      await allowForTies(call, expected, actual, peer);
      const difference = firstDifference(expected, actual, call.ignore);
      if (difference) throw new Error(`The engines disagree on ${bodyText(call)}: ${stringifyJson({ ...difference })}`);
    }
  }

  /** The median in milliseconds, with one client. */
  latency(count: number): Promise<Figures> {
    return this.contest.takeTurns(ROUNDS, async (engine, round) => (await this.run(engine, round, count, 1)).medianMs);
  }

  /** The same for Ballast alone. */
  async ownLatency(count: number): Promise<number> {
    const medians: number[] = [];
    for (let round = 0; round < ROUNDS; round++)
      medians.push((await this.run(this.contest.engines[0], round, count, 1)).medianMs);
    return median(medians);
  }

  throughput(count: number): Promise<Figures> {
    return this.contest.takeTurns(
      ROUNDS,
      async (engine, round) => (await this.run(engine, round, count, CLIENTS)).perSecond,
    );
  }

  private run(engine: Engine, round: number, count: number, clients: number): Promise<Timing> {
    return drive(engine.server.url, this.draw(count, `${clients} clients, round ${round}`).map(encodeCall), clients);
  }

  private draw(count: number, purpose: string): Call[] {
    const random = new Random(this.name, purpose);
    return Array.from({ length: Math.ceil(count * this.contest.scale) }, () => this.next(random));
  }
}
