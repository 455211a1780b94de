import { BASIC_PATTERNS } from './basic-patterns.ts';
import { LOG_PATTERNS } from './log-patterns.ts';

/** The patterns that every grok processor knows, under the names and with the fields that Logstash made common. */
export const STANDARD_PATTERNS: ReadonlyMap<string, string> = new Map(
  Object.entries({ ...BASIC_PATTERNS, ...LOG_PATTERNS }),
);
