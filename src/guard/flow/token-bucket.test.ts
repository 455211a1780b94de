import { expect, test } from 'vitest';
import { TokenBucket } from './token-bucket.ts';

function takenBySecond(bucket, seconds) {
  const taken = Array(seconds).fill(0);
  for (let now = 0; now < 1000 * seconds; now++) while (bucket.take(now) === 0) taken[Math.floor(now / 1000)]++;
  return taken.map((count) => 10 * Math.round(count / 10));
}

test('a bucket allows a burst of one second, and then its rate', () => {
  expect(takenBySecond(new TokenBucket(100, 0), 3)).toEqual([200, 100, 100]);
});

test('a warm-up raises the rate evenly', () => {
  expect(takenBySecond(new TokenBucket(100, 0, 5000), 6)).toEqual([10, 30, 50, 70, 90, 100]);
});
