import type { TestProject } from 'vitest/node';
import { startBallast } from '../../support/ballast-process.ts';
import { startOpenSearch } from '../../support/opensearch.ts';

declare module 'vitest' {
  interface ProvidedContext {
    referenceUrl: string;
    engineUrl: string;
    gatewayUrl: string;
  }
}

/**
 * Starts the run's servers: OpenSearch, Ballast on its own engine, and Ballast in front of that OpenSearch.
 * OPENSEARCH_URL, BALLAST_URL and GATEWAY_URL name running ones to use instead.
 */
export default async function startServers(project: TestProject): Promise<() => Promise<void>> {
  // With this shortcut on, some date histograms under a date range fail.
  const reference = await startOpenSearch({
    settings: { 'search.max_aggregation_rewrite_filters': 0, 'script.disable_max_compilations_rate': true },
  });
  const started: { stop(): Promise<void> }[] = [reference];
  const stopAll = async (): Promise<void> => {
    for (const server of started) await server.stop();
  };
  const ballastUrl = async (...args: string[]): Promise<string> => {
    const server = await startBallast(...args);
    started.unshift(server);
    return server.url;
  };

  try {
    project.provide('referenceUrl', reference.url);
    project.provide('engineUrl', process.env.BALLAST_URL ?? (await ballastUrl()));
    project.provide('gatewayUrl', process.env.GATEWAY_URL ?? (await ballastUrl('--cluster', reference.url)));
  } catch (error) {
    await stopAll();
    throw error;
  }
  return stopAll;
}
