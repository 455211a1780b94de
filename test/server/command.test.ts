import { once } from 'node:events';
import { expect, test } from 'vitest';
import { BALLAST_VERSION } from '../../src/common/version.ts';
import { CLI, request, spawnBallast, spawnProcess, tempFolder } from '../support/ballast.ts';
import { openRequest, openSocket, plainServer } from './helpers.ts';

const LIBRARY = new URL('../../dist/ballast.js', import.meta.url).href;

async function run(...command) {
  const { exited, output, stderr } = spawnProcess(command);
  return { code: (await exited).code, output: output(), stderr: stderr() };
}

/** Runs a program that has imported the library, until it ends by itself. */
function runProgram(program) {
  const source = `import { startServer, StartupError } from '${LIBRARY}'; ${program}`;
  return run(process.execPath, '--input-type=module', '--eval', source);
}

test('the built command is executable, and tells its version and flags', async () => {
  expect(await run(CLI, '--version')).toMatchObject({ code: 0, output: `${BALLAST_VERSION}\n` });
  expect(await run(CLI, 'serve', '--help')).toMatchObject({ code: 0, output: expect.stringContaining('--memory') });
  expect(await run(CLI, 'serve', '--prot', '1')).toMatchObject({ code: 1, stderr: expect.stringContaining('--prot') });
});

test('flags and variables reach the engine', async () => {
  const { url } = await spawnBallast({ args: ['-E', 'node.name=n'], env: { BALLAST_CLUSTER_NAME: 'c' } });
  expect((await request(url, 'GET', '/')).json).toMatchObject({ name: 'n', cluster_name: 'c' });
});

test('a taken port gets one line', async () => {
  const { port } = await plainServer();
  const line = `ballast: cannot listen on 127.0.0.1:${port}: the port is already in use\n`;
  expect(await run(CLI, 'serve', '--port', String(port), '--data', tempFolder())).toEqual({
    code: 1,
    output: line,
    stderr: line,
  });
});

test('a data folder in use gets one line', async () => {
  const data = tempFolder();
  await spawnBallast({ data });
  const { code, stderr } = await run(CLI, 'serve', '--port', '0', '--data', data);
  expect([code, ...stderr.split('\n')]).toEqual([1, expect.stringContaining(data), '']);
});

test.each(['SIGTERM', 'SIGINT'])('%s lets a write finish and exits 0', async (signal) => {
  const data = tempFolder();
  const { url, kill } = await spawnBallast({ data });
  const { outgoing, response } = openRequest(url, 'PUT', '/i/_doc/1', { expect: '100-continue', 'content-length': 7 });
  await once(outgoing, 'continue');
  kill(signal);
  await expect
    .poll(() =>
      openSocket(url).then(
        (socket) => void socket.destroy(),
        (error) => error.code,
      ),
    )
    .toBe('ECONNREFUSED');
  const exited = kill(signal);
  outgoing.end('{"a":1}');
  expect((await response).statusCode).toBe(201);
  expect(await exited).toEqual({ code: 0, signal: null });

  const restarted = await spawnBallast({ data });
  expect((await request(restarted.url, 'GET', '/i/_source/1')).text).toBe('{"a":1}');
});

test('`npm start` passes on its flags and SIGTERM', async () => {
  const cluster = await plainServer(({ url }, outgoing) =>
    outgoing.writeHead(url === '/' ? 200 : 404).end('from the cluster'),
  );
  const npm = spawnProcess(['npm', 'start', '--', '--port', '0', '--cluster', cluster.url]);
  const url = await npm.ready();
  expect((await request(url, 'GET', '/')).text).toBe('from the cluster');
  expect(await npm.kill('SIGTERM')).toEqual({ code: 0, signal: null });
  await expect(openSocket(url)).rejects.toThrow('ECONNREFUSED');
});

test('a program can run several servers, quietly, and ends once they are closed', async () => {
  const folders = JSON.stringify([tempFolder(), tempFolder()]);
  const result = await runProgram(`
    const start = (data, i) => startServer({ port: 0, data, memory: '128mb', settings: { node: { name: i } } });
    for (const { url, close } of await Promise.all(${folders}.map(start))) {
      console.log((await (await fetch(url)).json()).name);
      await Promise.all([close(), close()]);
    }`);
  expect(result).toEqual({ code: 0, output: '0\n1\n', stderr: '' });
});

test('a program is told of a bad option', async () => {
  const { output } = await runProgram(`
    for (const options of [{ prot: 0 }, { port: -1 }]) {
      await startServer(options).catch((error) => console.log(error instanceof StartupError, error.message));
    }`);
  expect(output.split('\n')).toEqual([
    'true unknown option [prot]',
    'true option port: Failed to parse value [-1] for setting [http.port] must be >= 0',
    '',
  ]);
});
