export const JSON_TYPE = 'application/json; charset=UTF-8';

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

function versionOf(mediaType: string): string {
  return COMPATIBLE_WITH.exec(mediaType)?.[1] ?? '';
}
