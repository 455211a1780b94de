import { Random } from '../../support/random.ts';
import { DOCUMENT_CALL_KINDS, DOCUMENTS_INDEX, DOCUMENTS_MAPPINGS, IDS } from '../generators/document-calls.ts';
import { createIndex, type Call } from './calls.ts';
import { member } from './compare.ts';
import { describeCall, type Pair } from './pair.ts';
import { SEED } from './run.ts';

const HISTORY_SHOWN = 8;

/** Sends a random sequence of document calls, and then compares what it left behind. */
export async function documentRound(pair: Pair, round: number, length: number): Promise<void> {
  const random = new Random(SEED, round, 'document calls');
  const seqNos = new Map<string, number>();
  const history: Call[] = [];
  await pair.succeed(createIndex(DOCUMENTS_INDEX, DOCUMENTS_MAPPINGS));

  while (history.length < length) {
    const call = random.pick(Object.values(DOCUMENT_CALL_KINDS))(random, seqNos);
    const { body } = await pair.agree(call).catch((error: Error) => {
      throw new Error(`${error.message}after:\n${history.slice(-HISTORY_SHOWN).map(describeCall).join('\n')}`);
    });
    const seqNo = member(body, '_seq_no');
    if (typeof seqNo === 'number') seqNos.set(String(member(body, '_id')), seqNo);
    history.push(call);
  }

  await pair.succeed({ route: `POST /${DOCUMENTS_INDEX}/_refresh` });
  await pair.succeed({ route: `GET /${DOCUMENTS_INDEX}/_count` });
  await pair.succeed({
    route: `POST /${DOCUMENTS_INDEX}/_search`,
    body: { query: { ids: { values: IDS } }, version: true, seq_no_primary_term: true },
  });
}
