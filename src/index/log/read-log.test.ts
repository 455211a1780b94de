import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../../../test/support/ballast.ts';
import { Random } from '../../../test/support/random.ts';
import { rangeOf, textOfRange } from '../../common/bytes.ts';
import { frameChecksum, FrameHeader } from './log-format.ts';
import { writeDocumentRecord } from './log-records.ts';
import { checkLog, readLog } from './read-log.ts';
import { WriteAheadLog } from './write-ahead-log.ts';

const IDS = ['a', 'b', 'c'];

/** A log with a frame for each id. */
async function writeLog({ syncsEach }) {
  const folder = tempFolder();
  const log = new WriteAheadLog(folder, 1);
  const ends = [];
  for (const [seqNo, id] of IDS.entries()) {
    writeDocumentRecord(log.pending, { id: rangeOf(id), source: rangeOf('{}'), routing: 'r', seqNo, version: 1 });
    log.write();
    ends.push(log.size);
    if (syncsEach) await log.sync();
  }
  await log.close();
  const path = join(folder, '1.log');
  const recover = (bytes, isLast = true) => {
    writeFileSync(path, bytes);
    checkLog(folder, 1, isLast);
    return [...readLog(folder, 1)].map(({ id }) => textOfRange(id));
  };
  return { path, whole: readFileSync(path), ends, recover };
}

function flipped(bytes, at) {
  const copy = Buffer.from(bytes);
  copy[at] ^= 0x10;
  return copy;
}

test('a tail that is cut at any byte, and followed by nothing, zeroes or garbage, is dropped', async () => {
  const { path, whole, ends, recover } = await writeLog({ syncsEach: true });
  const random = new Random('tails');
  for (let length = 0; length <= whole.length; length++) {
    for (const tail of [
      Buffer.alloc(0),
      Buffer.alloc(100),
      Buffer.from(random.list(1, 100, () => random.int(0, 255))),
    ]) {
      const bytes = Buffer.concat([whole.subarray(0, length), tail]);
      const kept = ends.filter((end) => bytes.subarray(0, end).equals(whole.subarray(0, end)));
      expect(recover(bytes)).toEqual(IDS.slice(0, kept.length));
      expect(statSync(path).size).toBe(kept.at(-1) ?? 0);
    }
  }
});

test('damage to any byte that a later frame knows to have been synced is an error, and the file stays', async () => {
  const { path, whole, ends, recover } = await writeLog({ syncsEach: true });
  for (let at = 0; at < ends[1]; at++) {
    expect(() => recover(flipped(whole, at))).toThrow('file [1.log] is damaged');
    expect(readFileSync(path)).toEqual(flipped(whole, at));
  }
});

test('frames that were never synced may reach the disk out of order', async () => {
  const { whole, ends, recover } = await writeLog({ syncsEach: false });
  expect(recover(Buffer.from(whole).fill(0, ends[0], ends[1]))).toEqual(['a']);
});

test('only the last generation may be torn', async () => {
  const { whole, recover } = await writeLog({ syncsEach: true });
  expect(() => recover(whole.subarray(0, -1), false)).toThrow('file [1.log] is damaged');
});

test('a frame from a newer release is refused, not dropped', async () => {
  const { whole, ends, recover } = await writeLog({ syncsEach: true });
  const frame = whole.subarray(ends[1]);
  frame.writeUInt32LE(99, FrameHeader.Version);
  frame.writeUInt32LE(frameChecksum(frame, ends[1]), FrameHeader.Checksum);
  expect(() => recover(whole)).toThrow('file [1.log] has format version [99]');
});
