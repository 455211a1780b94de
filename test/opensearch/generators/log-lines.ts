const STAMP = 'Mar  7 04:02:16';
const ISO = '2021-03-07T04:02:16.123+01:00';
const APACHE = '10.1.2.3 - frank [10/Oct/2000:13:55:36 -0700] "GET /a.gif?x=1 HTTP/1.0" 200 2326';
const PROXY = `${STAMP} lb1 haproxy[143]: 10.0.1.2:33317 [06/Feb/2009:12:14:14.655] http-in static/srv1`;

/** Texts that the standard grok patterns are tried on, whole and damaged. */
export const WORDS = [
  ...['-12.50', '+.5', '1.2.3', '0x1F.8', '007', 'héé x_1', '"a \\" b" \'\'', '`x`', 'a.b+c@mail.example.org'],
  ...[
    '123e4567-e89b-12d3-a456-426614174000',
    'urn:isbn:04%2051',
    '00:1A:2b:3c:4d:5e',
    '001a.2b3c.4d5e',
    '00-1A-2b-3c-4d-5e',
  ],
  ...[
    '192.168.001.255',
    '256.1.1.1',
    '::1',
    'fe80::1%eth0',
    '1:2:3:4:5:6:7:8',
    '::ffff:1.2.3.4',
    '1:2::7:8',
    '1:2:3:4:5:6:1.2.3.4',
  ],
  ...['db-1.example.org.:9200', '/var/log/a\\ b.log', 'C:\\dir\\a b.txt', '/dev/pts/3', '/dev/ttyS0'],
  ...['https://u:p@example.org:8080/a/b;c?d=[1]&e=%20#f', 'svn+ssh://h', 's3://bucket/key', 'chrome-extension://x/y'],
  ...[
    'WARNING Warn err INFO information crit EMERGENCY',
    'Information',
    'Sept September Mär Okt dez May',
    'Tues Wednesday',
  ],
  ...[
    '12/31/2020 23:59:60,5',
    '31.12.20-1:02:03',
    ISO,
    '2021-3-7 0402Z',
    '20210307040216',
    'Sun Mar 07 2021 04:02:16 PST',
  ],
  ...[
    'Sun, 7 Mar 2021 04:02:16 +0100',
    'Sun Mar 7 04:02:16 UTC 2021',
    '1.2.3-SNAPSHOT',
    'TP-Processor3',
    '<init> a.B$C',
  ],
];

export const LOG_LINES = {
  COMMONAPACHELOG: [APACHE, 'host.example - - [10/Oct/2000:13:55:36 +0000] "-" 408 -'],
  COMBINEDAPACHELOG: [`${APACHE} "http://example.org/" "Mozilla/4.08 [en] (\\"x\\")"`],
  HTTPD_ERRORLOG: [
    '[Wed Oct 11 14:32:52 2000] [error] [client 127.0.0.1] denied',
    '[Fri Sep 09 10:42:29.902022 2011] [core:error] [pid 35708:tid 4328636416] (70007)Timeout: [client 10.0.0.1:81] AH01075: no file',
  ],
  SYSLOGLINE: [`${STAMP} <4.6> web1 postfix/smtpd[17]: connect`, `${ISO} 10.0.0.1 started`],
  SYSLOGPAMSESSION: [`${STAMP} web1 su[1]: pam_unix(su:session): session opened for user root by (uid=0)`],
  CRONLOG: [`${STAMP} web1 CRON[9]: (root) CMD (run-parts /etc/cron.hourly)`],
  SYSLOG5424LINE: [`<34>1 ${ISO} web1 su - ID47 [a@1 b="c"][d@1] failed`, '<34>1 - - - - - - text'],
  HAPROXYHTTP: [`${PROXY} 10/0/30/69/+109 200 2750 - - ---- 1/1/1/1/0 0/0 {a.eu} {} "GET /index.html?a=1 HTTP/1.1"`],
  HAPROXYTCP: [`${PROXY} 0/0/5007 212 -- 0/0/0/0/3 0/0`],
  SQUID3: ['1286536308.779    180 192.168.0.224 TCP_MISS/200 411 GET http://example.org/ - DIRECT/10.0.0.1 text/html'],
  S3_ACCESS_LOG: [
    '79a5 logs [06/Feb/2019:00:00:38 +0000] 192.0.2.3 79a5 3E57 REST.GET.OBJECT k "GET /k HTTP/1.1" 200 - 113 - 7 - "-" "S3/0.4" -',
  ],
  ELB_ACCESS_LOG: [
    `${ISO} lb 192.168.131.39:2817 10.0.0.1:80 0.000073 0.001048 0.000057 200 200 0 29 "GET http://example.org:80/a?b HTTP/1.1"`,
  ],
  CLOUDFRONT_ACCESS_LOG: [
    '2019-12-04 21:02:31 LAX1 392 192.0.2.100 GET d1.example.net /i.html 200 - curl - - Hit SOX4== example.net https 23 0.001 - TLSv1.2 ECDHE Hit'.replaceAll(
      ' ',
      '\t',
    ),
  ],
  JAVASTACKTRACEPART: ['\tat org.example.Main$1.run(Main.java:12)'],
  CATALINALOG: ['Jan 9, 2014 7:13:13 AM org.example.Main started'],
  TOMCATLOG: ['2014-01-09 20:03:28,269 -0800 | ERROR | org.example.Main - failed'],
  RUBY_LOGGER: ['I, [2021-03-07T04:02:16.123456 #12]  INFO -- app: ready'],
  POSTGRESQL: ['03/07/21 04:02:16 UTC alice 5f1.2a 4711'],
  REDISLOG: ['[4018] 14 Nov 07:01:22.119 * saved'],
  REDISMONLOG: ['1339518083.107412 [0 127.0.0.1:60866] "keys" "*"'],
  MONGO_LOG: [`${STAMP} [conn1] end connection`],
  MONGO3_LOG: [`${ISO} I NETWORK  [initandlisten] waiting`],
  BIND9: [
    '17-Feb-2018 23:06:56.326 queries: info: client 172.26.0.1#12345 (example.org): query: example.org IN A +E(0)K (172.26.0.3)',
  ],
};
