import { illegalArgument, unsupported } from '../common/errors.ts';
import { parseDuration } from '../common/units.ts';
import type { Endpoint } from '../models/endpoints.ts';
import { parseChunking } from '../request/chunking.ts';
import { Members } from '../request/members.ts';

type Service = (settings: Members) => Pick<Endpoint, 'shown' | 'modelId' | 'provider'>;

const OPENAI_URL = 'https://api.openai.com/v1/embeddings';
/** These say how a cluster shares its machines out. */
const ALLOCATION = ['num_allocations', 'num_threads', 'adaptive_allocations'];

const installed: Service = (settings) => {
  const modelId = required(settings, 'model_id');
  for (const name of ALLOCATION) settings.any(name);
  return { modelId, shown: { model_id: modelId } };
};

const openai: Service = (settings) => {
  const [model, url] = [required(settings, 'model_id'), parseUrl(settings.string('url') ?? OPENAI_URL)];
  const between = (name: string, min: number, max: number): number | undefined => {
    const value = settings.integer(name);
    if (value === undefined || (value >= min && value <= max)) return value;
    throw settings.error(`[${name}] must be from ${min} to ${max}, got [${value}]`);
  };
  const header = (name: string): string | undefined => {
    const value = settings.string(name);
    if (value === undefined || /^[!-~]+$/.test(value)) return value;
    throw settings.error(`[${name}] must be printable ASCII, without spaces`);
  };
  const timeout = settings.string('timeout') ?? '30s';
  const provider = {
    url: url.href,
    model,
    apiKey: header('api_key'),
    organization: header('organization_id'),
    dimensions: between('dimensions', 1, 4096),
    batchSize: between('max_batch_size', 1, 2048) ?? 64,
    timeoutMillis: parseDuration(timeout, 'timeout'),
    maxRetries: between('max_retries', 0, 20) ?? 5,
    queryPrefix: settings.string('query_prefix'),
    passagePrefix: settings.string('passage_prefix'),
  };
  if (provider.timeoutMillis < 1 || provider.timeoutMillis > 3_600_000)
    throw settings.error('[timeout] must be from 1ms to 1h');
  // The provider's own 429 sets the pace.
  settings.object('rate_limit');
  const shown = { model_id: model, url: url.origin + url.pathname, organization_id: provider.organization, timeout };
  const { batchSize, maxRetries, queryPrefix, passagePrefix } = provider;
  return {
    provider,
    shown: {
      ...shown,
      max_batch_size: batchSize,
      max_retries: maxRetries,
      query_prefix: queryPrefix,
      passage_prefix: passagePrefix,
    },
  };
};

const SERVICES: ReadonlyMap<string, Service> = new Map([
  ['elasticsearch', installed],
  ['openai', openai],
]);

export function parseEndpoint(body: Members): Omit<Endpoint, 'dimensions'> {
  const service = required(body, 'service');
  const parse = SERVICES.get(service);
  if (!parse)
    throw illegalArgument(
      `the service [${service}] is not supported by Ballast, which has [${[...SERVICES.keys()].join(', ')}]`,
    );
  const settings = new Members(body.object('service_settings') ?? {}, 'service_settings', 'illegal_argument_exception');
  // The two score alike on vectors of length 1, which the second demands.
  settings.choice('similarity', ['cosine', 'dot_product']);
  const parsed = parse(settings);
  settings.finish();
  const chunkingSettings = body.object('chunking_settings');
  if (chunkingSettings) parseChunking(chunkingSettings);
  refuseTaskSettings(body);
  body.finish();
  return { service, ...parsed, chunkingSettings };
}

export function refuseTaskSettings(body: Members): void {
  const [name] = Object.keys(body.object('task_settings') ?? {});
  if (name !== undefined) throw unsupported(`[${name}] in [task_settings]`);
}

function required(members: Members, name: string): string {
  const value = members.string(name);
  if (value) return value;
  throw members.error(`does not contain the required setting [${name}]`);
}

/** No message quotes it, since it may hold a secret. */
function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw illegalArgument('[url] must start with http:// or https://');
  if (url.username !== '' || url.password !== '')
    throw illegalArgument('[url] cannot have credentials: give [api_key]');
  return url;
}
