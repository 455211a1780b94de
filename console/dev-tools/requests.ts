/** A request as it is typed: a line with a method and a path, and then any JSON values. */
export interface TypedRequest {
  readonly method: string;
  readonly path: string;
  /** Without comments, and with triple quotes turned into strings. Each value is on one line. */
  readonly values: readonly string[];
  /** Where it stands in the text. */
  readonly start: number;
  readonly end: number;
  /** Set if its body cannot be sent. */
  readonly problem?: string | undefined;
}

/** What goes over the wire. */
export interface WireRequest {
  readonly method: string;
  readonly path: string;
  readonly body: string | undefined;
}

/** In this order: a request's line, a comment, a triple-quoted text, a string, and any other character. */
const TOKEN =
  /^[ \t]*(GET|POST|PUT|DELETE|HEAD|PATCH)[ \t]+(\S[^\n]*)|((?:#|\/\/)[^\n]*|\/\*[^]*?\*\/)|"""([^]*?)"""(?!")|("(?:[^"\\\n]|\\.)*")|(\S)/gim;
const TAKES_LINES = /(^|\/)(_bulk|_msearch(\/template)?)\/?(\?|$)/;
/** These mean the same by POST. A browser can send no body with GET. */
const READS_BY_POST =
  /(^|\/)_(m?search|count|mget|explain|validate|analyze|field_caps|simulate|render|execute|ism\/explain)(\/|\?|$)/;

export function parseRequests(text: string): TypedRequest[] {
  const requests: { -readonly [Key in keyof TypedRequest]: Key extends 'values' ? string[] : TypedRequest[Key] }[] = [];
  let [depth, lastEnd] = [0, 0];
  for (const match of text.matchAll(TOKEN)) {
    const [token, method, path, comment, tripleQuoted] = match as (string | undefined)[] as [
      string,
      string?,
      string?,
      string?,
      string?,
    ];
    const [start, end, current] = [match.index, match.index + token.length, requests.at(-1)];
    if (method !== undefined) {
      requests.push({
        method: method.toUpperCase(),
        path: (path as string).replace(/\s+(#|\/\/).*/, '').trim(),
        values: [],
        start,
        end,
      });
      depth = 0;
    } else if (comment === undefined && current) {
      if (depth === 0 && token !== '{' && token !== '[')
        current.problem ??= `Its body has ${JSON.stringify(token)} outside any braces.`;
      if (depth === 0) current.values.push('');
      // Blanks between words stay, so that `1 2` does not become `12`.
      const last = current.values.length - 1;
      const blank = start > lastEnd && /\w$/.test(current.values[last].slice(-1)) && /^\w/.test(token) ? ' ' : '';
      current.values[last] += blank + (tripleQuoted === undefined ? token : JSON.stringify(tripleQuoted));
      depth = Math.max(0, depth + Number(token === '{' || token === '[') - Number(token === '}' || token === ']'));
      [current.end, lastEnd] = [end, end];
    }
  }
  return requests;
}

/** Those that a selection touches, or the one that the cursor is in or after. */
export function requestsAt(requests: readonly TypedRequest[], from: number, to: number): TypedRequest[] {
  if (from < to) return requests.filter(({ start, end }) => start < to && end > from);
  const own = requests.findLast(({ start }) => start <= from) ?? requests.at(0);
  return own ? [own] : [];
}

export function wireOf({ method, path: typed, values }: TypedRequest): WireRequest {
  // Date math has slashes and braces of its own.
  const path = `/${typed.replace(/^\/+/, '').replace(/<[^>]*>(?![^?]*=)|[^\x21-\x7e]+|[#"\\]/g, encodeURIComponent)}`;
  if (values.length === 0) return { method, path, body: undefined };
  const body = values.join('\n') + (values.length > 1 || TAKES_LINES.test(path) ? '\n' : '');
  if (method !== 'GET' && method !== 'HEAD') return { method, path, body };
  if (READS_BY_POST.test(path.split('?')[0])) return { method: 'POST', path, body };
  return {
    method,
    path: withParams(path, `source_content_type=application/json&source=${encodeURIComponent(body)}`),
    body: undefined,
  };
}

export function withParams(path: string, params: string): string {
  return `${path}${path.includes('?') ? '&' : '?'}${params}`;
}

/** For a POSIX shell. The login is left out. */
export function curlOf({ method, path, body }: WireRequest, origin: string): string {
  const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
  const data = body === undefined ? '' : ` -H 'Content-Type: application/json' --data-raw ${quoted(body)}`;
  return `curl -g ${method === 'HEAD' ? '-I' : `-X ${method}`} ${quoted(origin + path)}${data}`;
}
