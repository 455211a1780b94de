import { afterAll, inject } from 'vitest';
import { stringifyJson } from '../../../src/json/stringify.ts';
import type { Json } from '../../../src/json/value.ts';
import { bodyText, PREFIX, type Call } from './calls.ts';
import { firstDifference, member } from './compare.ts';
import { KEEP_INDICES, SEED } from './run.ts';
import { Side, type Answer } from './side.ts';
import { allowForTies } from './ties.ts';

const REPORTS_SHOWN = 3;

interface Outcome {
  readonly call: Call;
  readonly expected: Answer;
  /** Set if the answers differ. */
  readonly report?: string;
}

/** A pair for the enclosing `describe`, whose indices are deleted after it. */
export function usePair(subject: 'engineUrl' | 'gatewayUrl' = 'engineUrl'): Pair {
  const pair = new Pair(new Side(inject('referenceUrl')), new Side(inject(subject)));
  afterAll(() => pair.deleteIndices());
  return pair;
}

/** Sends the same calls to OpenSearch and to Ballast, and fails where their answers differ. */
export class Pair {
  constructor(
    readonly reference: Side,
    readonly subject: Side,
  ) {}

  /** Returns the reference's answer, which may be an error. */
  async agree(call: Call): Promise<Answer> {
    const { expected, report } = await this.compare(call);
    if (report) throw this.failure(report);
    return expected;
  }

  /** For the calls that set a test up: they must also succeed. */
  async succeed(call: Call): Promise<void> {
    const { status, body } = await this.agree(call);
    if (status < 300 && member(body, 'errors') !== true) return;
    const items = [member(body, 'items')].flat().map((item) => show(item, 1000));
    throw this.failure(`${call.route}\nfailed on both: ${items.find((i) => i.includes('"error"')) ?? show(body)}`);
  }

  /** Runs all the calls, which must be independent, and reports the shortest of those that differ. */
  async agreeOnAll(calls: readonly Call[]): Promise<Answer[]> {
    const outcomes: Outcome[] = [];
    for (const call of calls) outcomes.push(await this.compare(call));
    // OpenSearch answers a few valid searches with an internal error, and then it is no reference.
    const usable = outcomes.filter(({ expected }) => expected.status < 500);
    const reports = usable
      .sort((a, b) => describeCall(a.call).length - describeCall(b.call).length)
      .flatMap(({ report }) => report ?? []);
    if (reports.length === 0) return outcomes.map(({ expected }) => expected);
    const shortest = reports.slice(0, REPORTS_SHOWN).join('\n\n');
    throw this.failure(`${reports.length} of ${calls.length} calls differ. The shortest:\n\n${shortest}`);
  }

  async deleteIndices(): Promise<void> {
    if (KEEP_INDICES) return;
    await Promise.all([this.reference, this.subject].map((side) => side.send({ route: `DELETE /${PREFIX}*` })));
  }

  private async compare(call: Call): Promise<Outcome> {
    const [expected, actual] = await Promise.all([this.reference.send(call), this.subject.send(call)]);
    await allowForTies(call, expected, actual, this.reference);
    const difference = firstDifference(expected, actual, call.ignore);
    if (!difference) return { call, expected };

    // A status or an error type says little without its reason, and a scalar little without its neighbours.
    const { path } = difference;
    const around = path.replace(/(\.error\b.*|\.[^.]*)$/, '').split('.');
    const context = ({ body }: Answer): string => show(member(body, ...around.slice(1)), 700);
    const report = [
      describeCall(call),
      `differs at ${path}`,
      `  OpenSearch: ${show(difference.expected)}\n    in ${context(expected)}`,
      `  Ballast:    ${show(difference.actual)}\n    in ${context(actual)}`,
    ].join('\n');
    return { call, expected, report };
  }

  private failure(report: string): Error {
    const kept = [this.reference, this.subject].map(({ url, prefix }) => `${url}/${prefix}*`).join(' and ');
    return new Error(`SEED=${SEED}${KEEP_INDICES ? `, indices kept at ${kept}` : ''}\n${report}\n`);
  }
}

export function describeCall(call: Call): string {
  return `${call.route} ${cut(bodyText(call) ?? '', 4000)}`;
}

function show(value: Json | undefined, limit = 300): string {
  return value === undefined ? '(absent)' : cut(stringifyJson(value), limit);
}

function cut(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit)}…` : text;
}
