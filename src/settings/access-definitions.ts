import type { SettingDefinition } from './definition.ts';
import { boolean, duration, list, text } from './value-types.ts';

const DAY = 24 * 3_600_000;

export const ACCESS_SETTINGS = {
  'security.insecure': {
    type: boolean,
    default: 'false',
    description: 'Lets a server without users listen on more than loopback. The flag is `--insecure`.',
  },
  'http.tls.certificate': {
    type: text,
    description: 'A PEM file of the certificate chain. With it the server speaks only HTTPS.',
  },
  'http.tls.key': {
    type: text,
    description: 'A PEM file of its private key.',
  },
  'http.allowed_hosts': {
    type: list,
    default: '',
    defaultSummary: 'none',
    description: 'Names, with `*`, by which a loopback server without users may be called, besides `localhost`.',
  },
  'http.cors.enabled': {
    type: boolean,
    default: 'false',
    description: 'Whether pages on other origins may call the server.',
  },
  'http.cors.allow-origin': {
    type: list,
    default: '',
    defaultSummary: 'none',
    description: 'Those origins, with `*`, such as `https://*.example.org`.',
  },
  'http.cors.allow-methods': {
    type: list,
    default: 'OPTIONS, HEAD, GET, POST, PUT, DELETE',
    description: 'The methods that they may use.',
  },
  'http.cors.allow-headers': {
    type: list,
    default: 'Authorization, Content-Type, X-Opaque-Id, X-Requested-With',
    description: 'The headers that they may send.',
  },
  'http.cors.allow-credentials': {
    type: boolean,
    default: 'false',
    description: 'Whether browsers may add the logins that they remember.',
  },
  'http.slow_timeout': {
    type: duration(100, DAY),
    default: '30s',
    description: 'The time for a handshake, for the head of a request, and for each 8 KB of its body.',
  },
  'http.idle_timeout': {
    type: duration(100, DAY),
    default: '30m',
    description: 'A connection that sends no request, or reads none of its reply, for this long is closed.',
  },
} satisfies Record<string, SettingDefinition>;
