import { MessageChannel } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { Channel } from './channel.ts';

test('cancelling an answered request does not reach the next, which has its id', async () => {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  const [cancelled, finish] = [[], {}];
  const work = (name) => ({
    result: new Promise((resolve) => (finish[name] = () => resolve(name))),
    cancel: () => cancelled.push(name),
  });
  new Channel(port2, { work });
  const client = new Channel(port1, {});
  const started = (name) => expect.poll(() => finish[name]).toBeDefined();

  const first = client.request('work', 'first');
  await started('first');
  finish.first();
  expect(await first.result).toBe('first');
  const [second, third] = [client.request('work', 'second'), client.request('work', 'third')];
  first.cancel(new Error('late'));
  third.cancel(new Error('in time'));
  await expect.poll(() => cancelled).toEqual(['third']);
  expect([client.load, client.answered]).toEqual([2, 1]);

  client.close(new Error('gone'));
  for (const { result } of [second, third]) await expect(result).rejects.toThrow('gone');
  expect(client.load).toBe(0);
});
