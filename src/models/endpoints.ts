import { perState, marked, unmarked } from '../backend/node-state.ts';
import type { JsonObject } from '../json/value.ts';
import type { Provider } from './remote/openai.ts';

/** An `_inference` endpoint as it is stored: another name for an installed model, or a remote one. */
export interface Endpoint {
  readonly service: string;
  /** What is shown as `service_settings`. It has no secret. */
  readonly shown: Readonly<Record<string, string | number | undefined>>;
  readonly modelId?: string;
  readonly provider?: Provider;
  /** What fields that name it get, unless they have their own. */
  readonly chunkingSettings?: JsonObject;
  /** Of its vectors, as found when it was created. */
  readonly dimensions: number;
}

/** Some providers take their key in the URL. */
const SECRETS = ['apiKey', 'url'];

export const endpointsOf = perState((state) => {
  const open = (name: string, value: unknown): unknown =>
    SECRETS.includes(name) && typeof value === 'string' ? unmarked(value) : value;
  return new Map([...state.inferenceEndpoints].map(([id, text]) => [id, JSON.parse(text, open) as Endpoint]));
});

export function storedText(endpoint: Endpoint): string {
  return JSON.stringify(endpoint, (name, value: unknown) =>
    SECRETS.includes(name) && typeof value === 'string' ? marked(value) : value,
  );
}
