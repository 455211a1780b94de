import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { Agent, fetch } from 'undici';
import { describe, expect, test } from 'vitest';
import { CLI, request, spawnBallast, tempFolder } from '../support/ballast.ts';
import { makeCertificate } from '../support/certificate.ts';
import { basic, clientOf, serve } from '../support/client.ts';

function user(args, input = '') {
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [CLI, 'user', ...args], (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    );
    child.stdin.end(input);
  });
}

test('listening beyond loopback needs a user or --insecure', async () => {
  const data = tempFolder();
  const args = ['--host', '0.0.0.0'];
  await expect(spawnBallast({ data, args })).rejects.toThrow(/no user exists.*--insecure/);
  const insecure = await serve({ data, args: [...args, '--insecure'] });
  await insecure.ok('GET /');
  await insecure.kill();

  const { output } = await user(['add', 'root', '--role', 'admin', '--data', data]);
  const password = /shown only now: (\S+)/.exec(output)[1];
  expect(readFileSync(join(data, 'state'), 'utf8')).not.toContain(password);
  const server = await serve({ data, args });
  expect((await server.send('GET /')).status).toBe(401);
  const root = clientOf(server.url, basic('root', password));
  await root.ok('GET /');
  expect((await root.send('DELETE /_security/user/root')).status).toBe(400);
});

test('ballast user manages a running server, and each user has a rate', async () => {
  const data = tempFolder();
  const server = await serve({ data });
  expect(await user(['list', '--data', data])).toEqual({ code: 1, output: expect.stringContaining('pass --url') });
  await user(['add', 'root', '--role', 'admin', '--password-stdin', '--url', server.url], 'first-password\n');
  expect(await user(['list', '--url', server.url])).toEqual({
    code: 1,
    output: 'ballast: missing authentication credentials\n',
  });
  const url = ['--url', server.url.replace('//', '//root:first-password@')];
  expect((await user(['add', 'app', '--role', 'reed:a', ...url])).output).toContain('[reed:a] is not a role');
  await user(['add', 'app', '--role', 'read:a*', ...url]);
  await user(['roles', 'app', '--role', 'write:a*', '--role', 'monitor', ...url]);
  const { output } = await user(['key', 'app', '--name', 'shipper', ...url]);
  const [, id, authorization] = /the key (\S+)\..*Authorization: (.*)\n/s.exec(output);
  expect((await user(['list', ...url])).output).toBe(`root: admin\napp: write:a*, monitor\n  key ${id} (shipper)\n`);

  const [root, app] = [clientOf(server.url, basic('root', 'first-password')), clientOf(server.url, { authorization })];
  await root.ok('PUT /_cluster/settings', { transient: { 'flowcontrol.rate.user': 0.01 } });
  await app.ok('PUT /a/_doc/1', {});
  expect((await app.send('GET /')).status).toBe(429);
  await root.ok('PUT /_cluster/settings', { transient: { 'flowcontrol.rate.user': null } });
  await user(['revoke', id, ...url]);
  expect((await app.send('GET /')).status).toBe(401);
  await user(['remove', 'app', ...url]);
  await user(['remove', 'root', ...url]);
  await server.ok('GET /');
});

test('with a certificate the server speaks HTTPS', async () => {
  const { cert, key } = await makeCertificate();
  await expect(spawnBallast({ args: ['-E', `http.tls.certificate=${cert}`] })).rejects.toThrow('go together');
  const tls = (keyFile) => ({ args: ['-E', `http.tls.certificate=${cert}`, '-E', `http.tls.key=${keyFile}`] });
  await expect(spawnBallast(tls(cert))).rejects.toThrow('cannot use the certificate');
  const server = await spawnBallast(tls(key));
  expect(server.url).toMatch(/^https:/);
  const dispatcher = new Agent({ connect: { ca: readFileSync(cert) } });
  expect((await (await fetch(server.url, { dispatcher })).json()).cluster_name).toBe('ballast');
  expect((await user(['list', '--url', server.url, '--ca', cert])).output).toContain('no users');
  expect(await server.kill()).toMatchObject({ code: 0 });
});

describe('a web page', () => {
  test('cannot call the server from another origin, nor through a name of its own', async () => {
    const server = await serve();
    const statusWith = async (headers) => (await request(server.url, 'POST', '/_refresh', undefined, headers)).status;
    for (const headers of [
      { origin: 'https://example.org' },
      { origin: 'null' },
      { origin: 'http://127.0.0.1:1' },
      { 'sec-fetch-site': 'cross-site' },
      { host: 'example.org:9200', origin: 'http://example.org:9200' },
    ])
      expect(await statusWith(headers)).toBe(403);
    for (const headers of [{ origin: server.url }, { host: 'localhost:1' }, { host: '[::1]:9200' }])
      expect(await statusWith(headers)).toBe(200);
  });

  test('can from an origin that CORS allows', async () => {
    const { url } = await serve({
      args: ['-E', 'http.cors.enabled=true', '-E', 'http.cors.allow-origin=https://*.example.org'],
    });
    const origin = 'https://app.example.org';
    const preflight = await request(url, 'OPTIONS', '/_search', undefined, { origin });
    expect(preflight).toMatchObject({
      status: 200,
      headers: { 'access-control-allow-headers': expect.stringContaining('Authorization') },
    });
    expect((await request(url, 'GET', '/_search', undefined, { origin })).headers['access-control-allow-origin']).toBe(
      origin,
    );
    expect((await request(url, 'GET', '/_search', undefined, { origin: `${origin}.example.com` })).status).toBe(403);
  });
});

test.each([
  ['an unfinished head', 'GET / HTTP/1.1\r\n', /408/],
  [
    'a body that stops',
    'PUT /a/_doc/1 HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: 99999\r\n\r\n{',
    /408.*slow_timeout/s,
  ],
  ['no further request', 'GET / HTTP/1.1\r\nHost: localhost\r\n\r\n', /200/],
])('a connection with %s is closed', async (_, sent, answer) => {
  const { url } = await serve({ args: ['-E', 'http.slow_timeout=200ms', '-E', 'http.idle_timeout=2s'] });
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  let received = '';
  socket.on('data', (bytes) => (received += bytes)).write(sent);
  await once(socket, 'close');
  expect(received).toMatch(answer);
});
