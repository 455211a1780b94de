import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { messageOf, StartupError } from '../common/errors.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { checkIntervalOf, closeSlowClients } from './slow-clients.ts';

/** A server for HTTP, or for HTTPS if it has a certificate. */
export async function createHttpServer(settings: Settings): Promise<{ server: Server; scheme: string }> {
  const slowMillis = Math.ceil(readSetting(settings, 'http.slow_timeout'));
  const options = {
    keepAlive: true,
    keepAliveInitialDelay: 60_000,
    headersTimeout: slowMillis,
    connectionsCheckingInterval: checkIntervalOf(settings),
    // These two would also end requests that are being held, and connections between requests within seconds.
    requestTimeout: 0,
    keepAliveTimeout: 0,
  };
  const [cert, key] = [readSetting(settings, 'http.tls.certificate'), readSetting(settings, 'http.tls.key')];
  let server: Server;
  if (cert === undefined && key === undefined) server = createServer(options);
  else if (cert === undefined || key === undefined)
    throw new StartupError('[http.tls.certificate] and [http.tls.key] go together');
  else {
    const https = await import('node:https');
    try {
      server = https.createServer({
        ...options,
        handshakeTimeout: slowMillis,
        cert: readFileSync(cert),
        key: readFileSync(key),
      });
    } catch (error) {
      throw new StartupError(`cannot use the certificate ${cert} with the key ${key}: ${messageOf(error)}`);
    }
  }
  closeSlowClients(server, settings);
  return { server, scheme: cert === undefined ? 'http' : 'https' };
}
