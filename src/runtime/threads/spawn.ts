import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { ApiError } from '../../common/errors.ts';
import { Channel, type Service } from './channel.ts';

export interface Thread<Remote extends Service> {
  readonly channel: Channel<Remote>;
  stop(): Promise<void>;
  /** Ends it as if it had died, and fails its requests with `reason`. */
  kill(reason: ApiError): void;
}

export interface SpawnOptions {
  readonly name: `${'search' | 'write' | 'merge' | 'cold' | 'ingest' | 'task' | 'model'}-thread`;
  readonly data: unknown;
  /** What the thread may ask of this one. */
  readonly service: Service;
  /** Is called, before its requests fail, if the thread ends without having been stopped. */
  readonly onDeath: (reason: ApiError) => void;
}

export function serverStopping(): ApiError {
  return new ApiError('node_closed_exception', 'the server is stopping');
}

export function spawnThread<Remote extends Service>({ name, data, service, onDeath }: SpawnOptions): Thread<Remote> {
  const path = createRequire(import.meta.url).resolve(`#built/${name}.js`);
  // An application's own flags and loaders are not for these threads. Profiling flags are, for whoever tunes them.
  const execArgv = process.execArgv.filter((flag) => flag.startsWith('--cpu-prof'));
  const worker = new Worker(path, { workerData: data, name, execArgv });
  const channel = new Channel<Remote>(worker, service);
  let cause = 'it exited';
  let isStopping = false;
  let killedFor: ApiError | undefined;
  worker.on('error', (error: unknown) => (cause = ApiError.from(error).stack ?? cause));
  worker.on('exit', () => {
    const reason = isStopping
      ? serverStopping()
      : new ApiError('exception', `the ${name.replace('-', ' ')} died: ${cause}`);
    if (!isStopping) onDeath(reason);
    channel.close(killedFor ?? reason);
  });
  return {
    channel,
    kill(reason) {
      [cause, killedFor] = ['it would not yield', reason];
      void worker.terminate();
    },
    async stop() {
      isStopping = true;
      await worker.terminate();
    },
  };
}
