import type { ProcessorType } from '../pipeline/processor.ts';
import type { PROCESSOR_NAMES } from '../processor-names.ts';
import { append } from './append.ts';
import { bytes } from './bytes.ts';
import { convert } from './convert.ts';
import { copy } from './copy.ts';
import { csv } from './csv.ts';
import { dateIndexName } from './date-index-name.ts';
import { date } from './date.ts';
import { dissect } from './dissect.ts';
import { dotExpander } from './dot-expander.ts';
import { drop } from './drop.ts';
import { fail } from './fail.ts';
import { fingerprint } from './fingerprint.ts';
import { forEach } from './foreach.ts';
import { grok } from './grok.ts';
import { gsub } from './gsub.ts';
import { htmlStrip } from './html-strip.ts';
import { inference } from './inference.ts';
import { join } from './join.ts';
import { json } from './json.ts';
import { kv } from './kv.ts';
import { lowercase } from './lowercase.ts';
import { pipeline } from './pipeline.ts';
import { removeByPattern } from './remove-by-pattern.ts';
import { remove } from './remove.ts';
import { rename } from './rename.ts';
import { script } from './script.ts';
import { set } from './set.ts';
import { sort } from './sort.ts';
import { split } from './split.ts';
import { trim } from './trim.ts';
import { uppercase } from './uppercase.ts';
import { urlDecode } from './urldecode.ts';

const TYPES: Record<(typeof PROCESSOR_NAMES)[number], ProcessorType> = {
  append,
  bytes,
  convert,
  copy,
  csv,
  date,
  date_index_name: dateIndexName,
  dissect,
  dot_expander: dotExpander,
  drop,
  fail,
  fingerprint,
  foreach: forEach,
  grok,
  gsub,
  html_strip: htmlStrip,
  inference,
  join,
  json,
  kv,
  lowercase,
  pipeline,
  remove,
  remove_by_pattern: removeByPattern,
  rename,
  script,
  set,
  sort,
  split,
  trim,
  uppercase,
  urldecode: urlDecode,
};

export const PROCESSOR_TYPES: ReadonlyMap<string, ProcessorType> = new Map(Object.entries(TYPES));

/** Processors of OpenSearch and Elasticsearch, which deserve a better message than a misspelling does. */
export const UNSUPPORTED_TYPES = `acl_routing attachment circle community_id enrich geoip hierarchical_routing
  ip2geo network_direction redact registered_domain reroute set_security_user sparse_encoding temporal_routing
  text_chunking text_embedding text_image_embedding uri_parts user_agent`.split(/\s+/);
