import { anyOf, columns } from './basic-patterns.ts';

const r = String.raw;

/** Captures of one pattern, with something between them. */
function each(pattern: string, fields: string, between = ' '): string {
  return fields
    .split(' ')
    .map((field) => `%{${pattern}:${field}}`)
    .join(between);
}

const optional = (part: string): string => `(?:${part})?`;
const orDash = (part: string): string => anyOf(part, '-');
const dashOr = (part: string): string => anyOf('-', part);
const bracketed = (part: string): string => r`\[${part}\]`;
const requestLine = (target: string): string =>
  anyOf(`%{WORD:verb} %{${target}:request}${optional(' HTTP/%{NUMBER:httpversion}')}`, '%{DATA:rawrequest}');

const SYSLOG = {
  SYSLOGTIMESTAMP: '%{MONTH} +%{MONTHDAY} %{TIME}',
  PROG: r`[!-Z\\^-~]+`,
  SYSLOGPROG: `%{PROG:program}${optional(bracketed('%{POSINT:pid}'))}`,
  SYSLOGHOST: '%{IPORHOST}',
  SYSLOGFACILITY: `<${each('NONNEGINT', 'facility priority', '.')}>`,
  SYSLOGBASE: `%{SYSLOGTIMESTAMP:timestamp} ${optional('%{SYSLOGFACILITY} ')}%{SYSLOGHOST:logsource} %{SYSLOGPROG}:`,
  SYSLOGBASE2: columns(
    anyOf('%{SYSLOGTIMESTAMP:timestamp}', '%{TIMESTAMP_ISO8601:timestamp8601}'),
    `${optional('%{SYSLOGFACILITY} ')}%{SYSLOGHOST:logsource}${optional(' %{SYSLOGPROG}:')}`,
  ),
  SYSLOGLINE: columns('%{SYSLOGBASE2}', '%{GREEDYDATA:message}'),
  SYSLOGPAMSESSION: columns(
    '%{SYSLOGBASE}',
    r`(?=%{GREEDYDATA:message})%{WORD:pam_module}\(%{DATA:pam_caller}\):`,
    'session %{WORD:pam_session_state}',
    `for user %{USERNAME:username}${optional(' by %{GREEDYDATA:pam_by}')}`,
  ),
  CRON_ACTION: '[ A-Z]+',
  CRONLOG: columns('%{SYSLOGBASE}', r`\(%{USER:user}\)`, '%{CRON_ACTION:action}', r`\(%{DATA:message}\)`),
  SYSLOG5424PRINTASCII: '[!-~]+',
  SYSLOG5424PRI: '<%{NONNEGINT:syslog5424_pri}>',
  SYSLOG5424SD: `${bracketed('%{DATA}')}+`,
  SYSLOG5424BASE: [
    '%{SYSLOG5424PRI}%{NONNEGINT:syslog5424_ver}',
    orDash('%{TIMESTAMP_ISO8601:syslog5424_ts}'),
    orDash('%{IPORHOST:syslog5424_host}'),
    ...['app', 'proc', 'msgid'].map((name) => dashOr(`%{SYSLOG5424PRINTASCII:syslog5424_${name}}`)),
    `${orDash('%{SYSLOG5424SD:syslog5424_sd}')}?`,
  ].join(' +'),
  SYSLOG5424LINE: '%{SYSLOG5424BASE} +%{GREEDYDATA:syslog5424_msg}',
};

const HTTPD = {
  HTTPDATE: columns('%{MONTHDAY}/%{MONTH}/%{YEAR}:%{TIME}', '%{INT}'),
  HTTPDUSER: anyOf('%{EMAILADDRESS}', '%{USER}'),
  COMMONAPACHELOG: columns(
    '%{IPORHOST:clientip}',
    '%{HTTPDUSER:ident}',
    '%{USER:auth}',
    bracketed('%{HTTPDATE:timestamp}'),
    `"${requestLine('NOTSPACE')}"`,
    '%{NUMBER:response}',
    orDash('%{NUMBER:bytes}'),
  ),
  COMBINEDAPACHELOG: columns('%{COMMONAPACHELOG}', each('QS', 'referrer agent')),
  HTTPDERROR_DATE: columns('%{DAY}', '%{MONTH}', '%{MONTHDAY}', '%{TIME}', '%{YEAR}'),
  HTTPD20_ERRORLOG: columns(
    bracketed('%{HTTPDERROR_DATE:timestamp}'),
    bracketed('%{LOGLEVEL:loglevel}'),
    `${optional(`${bracketed('client %{IPORHOST:clientip}')} `)}%{GREEDYDATA:errormsg}`,
  ),
  HTTPD24_ERRORLOG: columns(
    bracketed('%{HTTPDERROR_DATE:timestamp}'),
    bracketed('%{WORD:module}:%{LOGLEVEL:loglevel}'),
    bracketed('pid %{POSINT:pid}:tid %{NUMBER:tid}') +
      optional(r` \(%{POSINT:proxy_errorcode}\)%{DATA:proxy_errormessage}:`) +
      optional(` ${bracketed('client %{IPORHOST:client}:%{POSINT:clientport}')}`) +
      optional(' %{DATA:errorcode}:'),
    '%{GREEDYDATA:message}',
  ),
  HTTPD_ERRORLOG: anyOf('%{HTTPD20_ERRORLOG}', '%{HTTPD24_ERRORLOG}'),
};

const HAPROXY_SYSLOG = columns(
  anyOf('%{SYSLOGTIMESTAMP:syslog_timestamp}', '%{TIMESTAMP_ISO8601:timestamp8601}'),
  '%{IPORHOST:syslog_server}',
  '%{SYSLOGPROG}:',
);
const HAPROXY_ROUTE = columns(
  '%{IP:client_ip}:%{INT:client_port}',
  bracketed('%{HAPROXYDATE:accept_date}'),
  '%{NOTSPACE:frontend_name}',
  each('NOTSPACE', 'backend_name server_name', '/'),
);
const HAPROXY_LOAD = columns(
  '%{NOTSPACE:termination_state}',
  `${each('INT', 'actconn feconn beconn srvconn', '/')}/%{NOTSPACE:retries}`,
  each('INT', 'srv_queue backend_queue', '/'),
);
const HAPROXY_REQUEST = [
  '%{WORD:http_verb} ',
  optional('%{URIPROTO:http_proto}://'),
  optional('%{USER:http_user}(?::[^@]*)?@'),
  '%{URIHOST:http_host}?%{URIPATHPARAM:http_request}?',
  optional(' HTTP/%{NUMBER:http_version}'),
].join('');

const PROXIES = {
  HAPROXYTIME: r`%{HOUR:haproxy_hour}:%{MINUTE:haproxy_minute}:%{SECOND:haproxy_second}(?!\d)`,
  HAPROXYDATE:
    '%{MONTHDAY:haproxy_monthday}/%{MONTH:haproxy_month}/%{YEAR:haproxy_year}:' +
    '%{HAPROXYTIME:haproxy_time}.%{INT:haproxy_milliseconds}',
  HAPROXYCAPTUREDREQUESTHEADERS: '%{DATA:captured_request_headers}',
  HAPROXYCAPTUREDRESPONSEHEADERS: '%{DATA:captured_response_headers}',
  HAPROXYHTTPBASE: columns(
    HAPROXY_ROUTE,
    each('INT', 'time_request time_queue time_backend_connect time_backend_response', '/') +
      '/%{NOTSPACE:time_duration}',
    '%{INT:http_status_code}',
    '%{NOTSPACE:bytes_read}',
    each('DATA', 'captured_request_cookie captured_response_cookie'),
    HAPROXY_LOAD,
    ['REQUEST', 'RESPONSE'].map((side) => r`(?:\{%{HAPROXYCAPTURED${side}HEADERS}\})? ?`).join('') +
      `"${anyOf('<BADREQ>', HAPROXY_REQUEST)}?"`,
  ),
  HAPROXYHTTP: columns(HAPROXY_SYSLOG, '%{HAPROXYHTTPBASE}'),
  HAPROXYTCP: columns(
    HAPROXY_SYSLOG,
    HAPROXY_ROUTE,
    `${each('INT', 'time_queue time_backend_connect', '/')}/%{NOTSPACE:time_duration}`,
    '%{NOTSPACE:bytes_read}',
    HAPROXY_LOAD,
  ),
  SQUID3: [
    each('NUMBER', 'timestamp duration', r`\s+`),
    '%{IP:client_address}',
    '%{WORD:cache_result}/%{POSINT:status_code}',
    '%{NUMBER:bytes}',
    '%{WORD:request_method}',
    '%{NOTSPACE:url}',
    orDash('%{NOTSPACE:user}'),
    `%{WORD:hierarchy_code}/${orDash('%{IPORHOST:server}')}`,
    '%{NOTSPACE:content_type}',
  ].join(r`\s`),
};

const AWS = {
  S3_REQUEST_LINE: requestLine('NOTSPACE'),
  S3_ACCESS_LOG: columns(
    '%{WORD:owner} %{NOTSPACE:bucket}',
    bracketed('%{HTTPDATE:timestamp}'),
    '%{IP:clientip}',
    each('NOTSPACE', 'requester request_id operation key'),
    orDash('"%{S3_REQUEST_LINE}"'),
    orDash('%{INT:response:int}'),
    dashOr('%{NOTSPACE:error_code}'),
    ...['bytes', 'object_size', 'request_time_ms', 'turnaround_time_ms'].map((name) => orDash(`%{INT:${name}:int}`)),
    orDash('%{QS:referrer}'),
    orDash('"?%{QS:agent}"?'),
    dashOr('%{NOTSPACE:version_id}'),
  ),
  ELB_URIPATHPARAM: '%{URIPATH:path}%{URIPARAM:params}?',
  ELB_URI: `%{URIPROTO:proto}://${optional('%{USER}(?::[^@]*)?@')}%{URIHOST:urihost}?%{ELB_URIPATHPARAM}?`,
  ELB_REQUEST_LINE: requestLine('ELB_URI'),
  ELB_ACCESS_LOG: columns(
    '%{TIMESTAMP_ISO8601:timestamp} %{NOTSPACE:elb}',
    '%{IP:clientip}:%{INT:clientport:int}',
    orDash('%{IP:backendip}:%{INT:backendport:int}'),
    ...['request', 'backend', 'response'].map((stage) => `%{NUMBER:${stage}_processing_time:float}`),
    each('INT', 'response:int backend_response:int received_bytes:int bytes:int'),
    '"%{ELB_REQUEST_LINE}"',
  ),
  CLOUDFRONT_ACCESS_LOG: [
    r`(?<timestamp>%{YEAR}-%{MONTHNUM}-%{MONTHDAY}\t%{TIME})`,
    '%{WORD:x_edge_location}',
    orDash('%{NUMBER:sc_bytes:int}'),
    ...['%{IPORHOST:clientip}', '%{WORD:cs_method}', '%{HOSTNAME:cs_host}', '%{NOTSPACE:cs_uri_stem}'],
    '%{NUMBER:sc_status:int}',
    each('GREEDYDATA', 'referrer agent cs_uri_query cookies', r`\t`),
    ...['%{WORD:x_edge_result_type}', '%{NOTSPACE:x_edge_request_id}', '%{HOSTNAME:x_host_header}'],
    ...['%{URIPROTO:cs_protocol}', '%{INT:cs_bytes:int}'],
    each('GREEDYDATA', 'time_taken:float x_forwarded_for ssl_protocol ssl_cipher x_edge_response_result_type', r`\t`),
  ].join(r`\t`),
};

const LANGUAGES = {
  JAVACLASS: r`(?:[$A-Z_a-z][$\w]*\.)*[$A-Z_a-z][$\w]*`,
  JAVAFILE: r`[\w .-]+`,
  JAVAMETHOD: r`<(?:cl)?init>|[$A-Z_a-z][$\w]*`,
  JAVATHREAD: r`[A-Z][A-Z]-Processor\d+`,
  JAVALOGMESSAGE: '.*',
  JAVASTACKTRACEPART: r`\s*at %{JAVACLASS:class}\.%{WORD:method}\(%{JAVAFILE:file}:%{NUMBER:line}\)`,
  MAVEN_VERSION: r`(?:\d+\.){0,2}(?:\*|\d+)(?:[-.](?:RELEASE|SNAPSHOT))?`,
  CATALINA_DATESTAMP: columns('%{MONTH}', '%{MONTHDAY},', '20%{YEAR}', '%{HOUR}:?%{MINUTE}:?%{SECOND}', '[AP]M'),
  CATALINALOG: columns('%{CATALINA_DATESTAMP:timestamp}', '%{JAVACLASS:class}', '%{JAVALOGMESSAGE:logmessage}'),
  TOMCAT_DATESTAMP: columns(
    '20%{YEAR}-%{MONTHNUM}-%{MONTHDAY}',
    '%{HOUR}:?%{MINUTE}:?%{SECOND}',
    '%{ISO8601_TIMEZONE}',
  ),
  TOMCATLOG: [
    '%{TOMCAT_DATESTAMP:timestamp}',
    '%{LOGLEVEL:level}',
    '%{JAVACLASS:class} - %{JAVALOGMESSAGE:logmessage}',
  ].join(r` \| `),
  RUBY_LOGLEVEL: anyOf('DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL'),
  RUBY_LOGGER: columns(
    '[DIWEF],',
    bracketed('%{TIMESTAMP_ISO8601:timestamp} #%{POSINT:pid}'),
    '*%{RUBY_LOGLEVEL:loglevel} --',
    '+%{DATA:progname}:',
    '%{GREEDYDATA:message}',
  ),
};

const SERVICES = {
  POSTGRESQL: columns('%{DATESTAMP:timestamp} %{TZ}', '%{DATA:user_id}', '%{GREEDYDATA:connection_id} %{POSINT:pid}'),
  REDISTIMESTAMP: columns('%{MONTHDAY}', '%{MONTH}', '%{TIME}'),
  REDISLOG: columns(bracketed('%{POSINT:pid}'), '%{REDISTIMESTAMP:timestamp}', r`\* `),
  REDISMONLOG: columns(
    '%{NUMBER:timestamp}',
    bracketed('%{INT:database} %{IP:client}:%{NUMBER:port}'),
    r`"%{WORD:command}"\s?%{GREEDYDATA:params}`,
  ),
  MONGO_LOG: columns('%{SYSLOGTIMESTAMP:timestamp}', bracketed('%{WORD:component}'), '%{GREEDYDATA:message}'),
  MONGO3_SEVERITY: r`\w`,
  MONGO3_COMPONENT: orDash('%{WORD}'),
  MONGO3_LOG: columns(
    '%{TIMESTAMP_ISO8601:timestamp}',
    '%{MONGO3_SEVERITY:severity}',
    r`%{MONGO3_COMPONENT:component}\s*${optional(bracketed('%{DATA:context}'))}`,
    '%{GREEDYDATA:message}',
  ),
  BIND9_TIMESTAMP: '%{MONTHDAY}-%{MONTH}-%{YEAR} %{TIME}',
  BIND9: columns(
    '%{BIND9_TIMESTAMP:timestamp} queries: %{LOGLEVEL:loglevel}:',
    'client %{IP:clientip}#%{POSINT:clientport}',
    r`\(%{GREEDYDATA:query}\):`,
    'query: %{GREEDYDATA:query} IN %{GREEDYDATA:querytype}',
    r`\(%{IP:dns}\)`,
  ),
  CISCOTIMESTAMP: `%{MONTH} +%{MONTHDAY}${optional(' %{YEAR}')} %{TIME}`,
};

/** Whole lines of common logs, and their parts. */
export const LOG_PATTERNS = { ...SYSLOG, ...HTTPD, ...PROXIES, ...AWS, ...LANGUAGES, ...SERVICES };
