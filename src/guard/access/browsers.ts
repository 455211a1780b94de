import { isIP } from 'node:net';
import { ApiError } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { Visit } from '../visit.ts';

const PREFLIGHT_SECONDS = 3600;

/** For `host:port` as a server is bound to it. */
export function isLoopback(address: string): boolean {
  return /^(127\.|\[::1\]|\[::ffff:127\.)/.test(address);
}

/** Keeps web pages from using the server through their visitors' browsers. */
export class Browsers {
  private readonly origins: readonly string[];
  private readonly hosts: readonly string[];
  private lastGoodHost = '';

  constructor(private readonly settings: Settings) {
    this.origins = readSetting(settings, 'http.cors.enabled') ? readSetting(settings, 'http.cors.allow-origin') : [];
    this.hosts = ['localhost', '*.localhost', ...readSetting(settings, 'http.allowed_hosts')];
  }

  /** Browsers send some requests without asking, so leaving out the CORS headers would only hide the answer. */
  checkOrigin(visit: Visit): void {
    const { origin, host, 'sec-fetch-site': site = 'none' } = visit.request.headers;
    if (origin === undefined) {
      // A link to the server's front page, or to its console, may be followed from anywhere.
      if (site === 'none' || site === 'same-origin' || visit.action === 'info' || visit.action === 'console') return;
    } else if (site === 'same-origin' || origin.replace(/^https?:\/\//, '') === host) return;
    else if (this.origins.some((pattern) => matchesGlob(pattern, origin))) return this.allow(origin, visit);
    const reason = `a page on [${origin ?? 'another site'}] may not call this server: see [http.cors.allow-origin]`;
    throw new ApiError('security_exception', reason);
  }

  /** A page can point its own name at loopback, and is then of the same origin. Only a login would stop it. */
  checkHost({ request }: Visit): void {
    const { host = '' } = request.headers;
    if (host === this.lastGoodHost) return;
    const name = host
      .replace(/:\d*$/, '')
      .replace(/^\[(.*)\]$/, '$1')
      .toLowerCase();
    if (name !== '' && isIP(name) === 0 && !this.hosts.some((pattern) => matchesGlob(pattern, name))) {
      const reason = `a server without users may be called [${name}] only if that name is in [http.allowed_hosts]`;
      throw new ApiError('security_exception', reason);
    }
    this.lastGoodHost = host;
  }

  private allow(origin: string, { request, response }: Visit): void {
    const { settings } = this;
    const methods = readSetting(settings, 'http.cors.allow-methods');
    if (request.method !== 'OPTIONS' && !methods.includes(request.method as string))
      throw new ApiError('security_exception', `[${request.method}] is not in [http.cors.allow-methods]`);
    response.setHeader('access-control-allow-origin', origin);
    response.setHeader('access-control-expose-headers', 'X-Elastic-Product, X-Opaque-Id, Retry-After, Warning');
    response.setHeader('vary', 'Origin');
    if (readSetting(settings, 'http.cors.allow-credentials'))
      response.setHeader('access-control-allow-credentials', 'true');
    if (request.method !== 'OPTIONS') return;
    response.setHeader('access-control-allow-methods', methods.join(', '));
    response.setHeader('access-control-allow-headers', readSetting(settings, 'http.cors.allow-headers').join(', '));
    response.setHeader('access-control-max-age', PREFLIGHT_SECONDS);
  }
}
