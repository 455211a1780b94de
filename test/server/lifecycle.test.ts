import { setTimeout } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { StartupError } from '../../src/common/errors.ts';
import { request } from '../support/ballast.ts';
import {
  echo,
  gate,
  guarded,
  openRequest,
  openSocket,
  plainServer,
  serveBackend,
  serveWith,
  textOf,
} from './helpers.ts';

const PATIENT = { 'http.drain_timeout': '1h' };

async function freePort() {
  const { port, url, close } = await plainServer();
  close();
  return { url, settings: { 'http.port': String(port) } };
}

test('closing finishes requests in flight, refuses new ones, and then closes the backend once', async () => {
  const [started, release] = [gate(), gate()];
  const closeBackend = vi.fn();
  const slowly = (call) => (started.open(), release.opened.then(() => echo(call)));
  const { url, close } = await serveWith(slowly, PATIENT, closeBackend);
  const inFlight = request(url, 'POST', '/_search', '{}');
  await started.opened;

  const closing = close();
  await expect(openSocket(url)).rejects.toThrow('ECONNREFUSED');
  expect(closeBackend).not.toHaveBeenCalled();
  release.open();
  expect(await inFlight).toMatchObject({ status: 200, headers: { connection: 'close' } });
  await Promise.all([closing, close()]);
  expect(closeBackend).toHaveBeenCalledOnce();
});

test('idle connections do not hold closing up', async () => {
  const { url, close } = await serveWith(echo, PATIENT);
  const silent = await openSocket(url);
  await request(url, 'GET', '/');
  await close();
  expect(await textOf(silent)).toBe('');
});

test('a slow reader gets all of a reply that was sent before closing', async () => {
  const body = Buffer.alloc(2 ** 25, '1');
  const { url, close } = await serveWith(async () => ({ status: 200, body }), PATIENT);
  const response = await openRequest(url, 'GET', '/').response;
  const closing = close();
  await setTimeout(100);
  expect((await textOf(response)).length).toBe(body.length);
  await closing;
});

test('a request that never ends is dropped after http.drain_timeout', async () => {
  const started = gate();
  const { url, close } = await serveWith(() => (started.open(), gate().opened), { 'http.drain_timeout': '50ms' });
  const outcome = request(url, 'GET', '/').catch((error) => error.code);
  await started.opened;
  await close();
  expect(await outcome).toBe('ECONNRESET');
});

test('a taken port fails before the backend is opened', async () => {
  const { port } = await plainServer();
  const open = vi.fn();
  await expect(serveBackend(open, { 'http.port': String(port) })).rejects.toThrow(
    new StartupError(`cannot listen on 127.0.0.1:${port}: the port is already in use`),
  );
  expect(open).not.toHaveBeenCalled();
});

test('a backend that fails to open leaves the port free', async () => {
  const { url, settings } = await freePort();
  await expect(serveBackend(() => Promise.reject(new StartupError('in use')), settings)).rejects.toThrow('in use');
  expect((await serveWith(echo, settings)).url).toBe(url);
});

test('a request that comes while the backend opens waits for it', async () => {
  const { url, settings } = await freePort();
  let early;
  await serveBackend(async () => {
    early = request(url, 'POST', '/_search', '{}');
    await setTimeout(100);
    return guarded({ execute: echo, close: async () => {} });
  }, settings);
  expect((await early).json.body).toBe('{}');
});
