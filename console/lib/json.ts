interface WithRawJson {
  rawJSON?: (text: string) => unknown;
}

/** As `JSON.parse`, but an integer past 2^53 keeps its digits when it is written again, in browsers that can. */
export function parseExact(text: string): unknown {
  const { rawJSON } = JSON as WithRawJson;
  if (!rawJSON || !/\d{16}/.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_key, value: unknown, context?: { source?: string }) =>
    typeof value === 'number' && !Number.isSafeInteger(value) && /^-?\d+$/.test(context?.source ?? '')
      ? rawJSON(context?.source as string)
      : value,
  );
}

/** A value as one piece of text: a string as it is, and anything else as JSON. */
export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
