import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import type * as Onnx from 'onnxruntime-web';
import { illegalArgument, systemCodeOf } from '../../common/errors.ts';
import { WEIGHTS_SUFFIXES } from '../files/layout.ts';

type Runtime = typeof Onnx;
export type Tensor = Onnx.Tensor;

export interface Port {
  readonly name: string;
  readonly type: string;
  /** Undefined where any length will do. */
  readonly shape: readonly (number | undefined)[];
}

const ONLY_ERRORS = 3;

let loaded: { readonly runtime: Runtime; readonly isNative: boolean } | undefined;

/** The native runtime is several times as fast, but its installation downloads from elsewhere, so it is the user's choice. */
function loadRuntime(cores: number): NonNullable<typeof loaded> {
  const require = createRequire(import.meta.url);
  try {
    return { runtime: require('onnxruntime-node') as Runtime, isNative: true };
  } catch (error) {
    if (systemCodeOf(error) !== 'MODULE_NOT_FOUND') throw error;
  }
  const runtime = require('onnxruntime-web') as Runtime;
  runtime.env.wasm.numThreads = cores;
  runtime.env.logLevel = 'error';
  return { runtime, isNative: false };
}

/** An ONNX file, ready to run. */
export class Network {
  readonly inputs: readonly Port[];

  private constructor(
    private readonly runtime: Runtime,
    private readonly session: Onnx.InferenceSession,
    /** Whether an input's result is the same whatever shares its batch. */
    readonly takesBatches: boolean,
  ) {
    this.inputs = session.inputMetadata.map(portOf);
  }

  static async open(path: string, cores: number): Promise<Network> {
    const { runtime, isNative } = (loaded ??= loadRuntime(cores));
    const bytes = await readFile(path);
    const options = { logSeverityLevel: ONLY_ERRORS } as const;
    const session = await (isNative
      ? runtime.InferenceSession.create(path, { ...options, intraOpNumThreads: cores })
      : runtime.InferenceSession.create(bytes, { ...options, externalData: await weightsOf(path) }));
    // This operator scales all of a batch alike, so a vector would depend on its neighbours.
    const isFree = session.inputMetadata.map(portOf).every(({ shape }) => shape[0] === undefined);
    return new Network(runtime, session, isFree && !bytes.includes('DynamicQuantizeLinear'));
  }

  tensor({ name, type }: Port, values: ArrayLike<number>, shape: readonly number[]): Tensor {
    const { Tensor } = this.runtime;
    if (type === 'int64') return new Tensor(type, BigInt64Array.from(Array.from(values), BigInt), shape);
    if (type === 'int32') return new Tensor(type, Int32Array.from(values), shape);
    if (type === 'float32') return new Tensor(type, Float32Array.from(values), shape);
    throw illegalArgument(`its input [${name}] is of type [${type}]`);
  }

  /** The first of the `preferred` outputs that the network has. */
  outputAmong(preferred: readonly string[]): string | undefined {
    return preferred.find((name) => this.session.outputNames.includes(name));
  }

  async run(
    feeds: Record<string, Tensor>,
    output = this.session.outputNames[0],
  ): Promise<{ values: Float32Array; shape: readonly number[] }> {
    const { data, dims, type } = (await this.session.run(feeds, [output]))[output];
    if (type !== 'float32') throw illegalArgument(`its output [${output}] is of type [${type}]`);
    return { values: data as Float32Array, shape: dims };
  }
}

function portOf(port: Onnx.InferenceSession.ValueMetadata): Port {
  const { name } = port;
  if (!port.isTensor) return { name, type: 'no tensor', shape: [] };
  return {
    name,
    type: port.type,
    shape: port.shape.map((length) => (typeof length === 'number' && length > 0 ? length : undefined)),
  };
}

function weightsOf(network: string): Promise<{ path: string; data: Uint8Array }[]> {
  const paths = WEIGHTS_SUFFIXES.map((suffix) => network + suffix).filter(existsSync);
  return Promise.all(paths.map(async (path) => ({ path: basename(path), data: await readFile(path) })));
}
