export const JSON_TYPE = 'application/json; charset=UTF-8';
export const YAML_TYPE = 'application/yaml';

const READABLE_TYPE = /^application\/(vnd\.(elasticsearch|opensearch)\+)?(json|x-ndjson)\s*(;|$)/i;
const COMPATIBLE_WITH = /compatible-with\s*=\s*"?(\w*)/i;

export function isReadableContentType(contentType: string | undefined): boolean {
  if (contentType === 'application/json') return true;
  return contentType !== undefined && READABLE_TYPE.test(contentType) && /^[789]?$/.test(versionOf(contentType));
}

/** Elasticsearch's clients ask for JSON under a versioned name, and some check that they get that name back. */
export function jsonTypeFor(accept: string | undefined): string {
  if (!accept?.startsWith('application/vnd.elasticsearch+')) return JSON_TYPE;
  const version = versionOf(accept);
  return /^[789]$/.test(version) ? `application/vnd.elasticsearch+json;compatible-with=${version}` : JSON_TYPE;
}

/** The `format` that a client asks for by accepting one type alone. */
export function formatFor(accept: string | undefined): string | undefined {
  if (accept === undefined || accept.includes(',')) return undefined;
  return /^application\/(?:vnd\.\w+\+)?(json|yaml)\b/.exec(accept)?.[1];
}

export function asksForVersion7(accept: string | undefined): boolean {
  return accept !== undefined && accept.includes('7') && versionOf(accept) === '7';
}

function versionOf(mediaType: string): string {
  return COMPATIBLE_WITH.exec(mediaType)?.[1] ?? '';
}
