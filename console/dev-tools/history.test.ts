import { afterEach, expect, test, vi } from 'vitest';
import { Memory } from './history.ts';

const SENT = { text: 'GET /', time: 1, status: 200 };
const KEPT = { 'ballast.draft.me': '"GET _search"', 'ballast.sent.me': JSON.stringify([SENT]) };

afterEach(() => void vi.unstubAllGlobals());

function browserWith(items) {
  vi.stubGlobal('localStorage', { getItem: (key) => items[key] ?? null, setItem: (key, text) => (items[key] = text) });
  return items;
}

test('a history without a version is read, and gets one when it is next written', () => {
  const items = browserWith({ ...KEPT });
  const memory = new Memory('me');
  expect([memory.problem, memory.draft, memory.sent]).toEqual([undefined, 'GET _search', [SENT]]);
  memory.keepDraft('GET _count');
  expect(items).toEqual({ ...KEPT, 'ballast.draft.me': '"GET _count"', 'ballast.version.me': '1' });
});

test('a newer history is neither read nor changed', () => {
  const items = browserWith({ ...KEPT, 'ballast.version.me': '2' });
  const memory = new Memory('me');
  expect([memory.problem, memory.draft, memory.sent]).toEqual([expect.stringContaining('version 2'), undefined, []]);
  memory.keepDraft('GET _count');
  memory.add({ ...SENT, text: 'GET _count' });
  memory.clear();
  expect(items).toEqual({ ...KEPT, 'ballast.version.me': '2' });
});
