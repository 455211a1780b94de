import { createServer } from 'node:http';
import { once } from 'node:events';
import { CLI, onCleanUp, spawnProcess, tempFolder } from './ballast.ts';

/** A server of the test's own. `answer` gets each request with its whole body. */
export async function httpServer(answer) {
  const server = createServer(async (request, response) =>
    answer(request, Buffer.concat(await request.toArray()), response),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Runs commands in a folder of their own. Their hub and their usual port are a server that has nothing. */
export async function commandsIn({ cwd = tempFolder(), models = tempFolder(), env = {} } = {}) {
  const nothing = await httpServer((_request, _body, response) => response.writeHead(404).end());
  const own = {
    BALLAST_MODELS: models,
    BALLAST_PORT: new URL(nothing).port,
    HF_ENDPOINT: nothing,
    HF_TOKEN: '',
    no_proxy: '*',
    ...env,
  };
  const start = (...args: string[]) => spawnProcess([process.execPath, CLI, ...args], own, cwd);
  const run = async (...args: string[]) => {
    const running = start(...args);
    const { code } = await running.exited;
    return { code, output: running.output(), stdout: running.stdout(), stderr: running.stderr() };
  };
  /** What a command that must succeed prints. */
  const ok = async (...args: string[]) => {
    const { code, output, stdout } = await run(...args);
    if (code !== 0) throw new Error(`ballast ${args.join(' ')} exited with ${code}:\n${output}`);
    return stdout;
  };
  /** The one line that a command which must fail ends with. */
  const fails = async (...args: string[]) => {
    const { code, output, stderr } = await run(...args);
    const last = stderr.trimEnd().split('\n').at(-1);
    if (code !== 1 || !last.startsWith('ballast: '))
      throw new Error(`ballast ${args.join(' ')} exited with ${code}:\n${output}`);
    return last;
  };
  return { cwd, models, env: own, start, run, ok, fails };
}
