import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

const cleanUps: (() => unknown)[] = [];

/** Kills the processes and removes the folders made so far. test/support/setup.ts calls it as each test file ends. */
export async function cleanUp() {
  for (const step of cleanUps.splice(0).reverse()) await step();
}

export function onCleanUp(step: () => unknown) {
  cleanUps.push(step);
}

/** A new, empty folder that `cleanUp` removes. */
export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ballast-test-'));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export interface SpawnOptions {
  /** A new temporary folder by default. */
  data?: string;
  /** Further flags of `ballast serve`; they win over `--port 0`. */
  args?: string[];
  env?: Record<string, string>;
  /** A command to put before `node dist/cli.js …`, such as `['sh', '-c', 'ulimit -f 100; exec "$@"', 'sh']`. */
  wrap?: string[];
}

/** Starts the built command on a free port and waits until it is ready. Rejects, with its output, if it exits first. */
export async function spawnBallast({ data = tempFolder(), args = [], env, wrap = [] }: SpawnOptions = {}) {
  const running = spawnProcess([...wrap, process.execPath, CLI, 'serve', '--port', '0', '--data', data, ...args], env);
  return { ...running, url: await running.ready() };
}

/** Starts any command, without the `BALLAST_*` variables of this process. */
export function spawnProcess([command, ...args]: string[], env: Record<string, string> = {}, cwd?: string) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('BALLAST_'));
  const child = spawn(command, args, {
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    cwd,
  });
  let output = '';
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text) => {
    output += text;
    stdout += text;
  });
  child.stderr.setEncoding('utf8').on('data', (text) => {
    output += text;
    stderr += text;
  });
  child.on('error', (error) => (output += error.message));

  const exited = new Promise<{ code: number | null; signal: string | null }>((resolve) => {
    child.on('close', (code, signal) => resolve({ code, signal }));
  });
  /** Sends the signal and returns `exited`. */
  const kill = (signal: NodeJS.Signals = 'SIGTERM') => {
    child.kill(signal);
    return exited;
  };
  /** The URL in the ready line. */
  const ready = () =>
    new Promise<string>((resolve, reject) => {
      const look = () => {
        const url = /is ready at (\S+)\n/.exec(output)?.[1];
        if (url) resolve(url);
      };
      look();
      child.stdout.on('data', look);
      exited.then(({ code, signal }) =>
        reject(new Error(`exited with ${code ?? signal} before it was ready: ${output}`)),
      );
    });
  cleanUps.push(() => kill('SIGKILL'));
  return {
    pid: child.pid as number,
    kill,
    exited,
    ready,
    output: () => output,
    stdout: () => stdout,
    stderr: () => stderr,
  };
}

/** Sends a string or Buffer as it is, an array as NDJSON, and anything else as JSON. `path` is not re-encoded. */
export function request(url: string, method: string, path: string, body?: unknown, headers = {}) {
  const bytes = encode(body);
  const contentType = Array.isArray(body) ? 'application/x-ndjson' : 'application/json';
  const bodyHeaders = bytes && { 'content-type': contentType, 'content-length': bytes.length };
  return new Promise<Response>((resolve, reject) => {
    const outgoing = httpRequest(url, { method, path, headers: { ...bodyHeaders, ...headers } }, (incoming) => {
      incoming.toArray().then((chunks) => {
        const text = Buffer.concat(chunks).toString();
        resolve({ status: incoming.statusCode as number, headers: incoming.headers, text, json: parseOrNothing(text) });
      }, reject);
    });
    outgoing.on('error', reject).end(bytes);
  });
}

export interface Response {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  text: string;
  /** Undefined if the text is not JSON. Integers past 2^53 are exact only in `text`. */
  json: ReturnType<typeof JSON.parse>;
}

function encode(body: unknown) {
  if (body === undefined || Buffer.isBuffer(body)) return body;
  const spell = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value));
  return Buffer.from(Array.isArray(body) ? body.map((line) => `${spell(line)}\n`).join('') : spell(body));
}

function parseOrNothing(text: string) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
