/** Each line is the body of a function. */
const lines = (text: TemplateStringsArray): string[] => text.raw[0].trim().split('\n');

export const SNIPPETS: Record<string, string[]> = {
  operators: lines`
[1/2, -7/2, -7%3, 7.0/2, 1/2.0f, 5%-3, 5.5%2, 1e3, 1L<<40, 1<<40, -1>>>28, -1L>>>60, -16>>2, ~5, ~5L]
int a = Integer.MAX_VALUE; long b = Long.MAX_VALUE; [a + 1, a * 2, a + 1L, b + 1, b * b, -2147483648, -(-2147483648)]
[9007199254740993L + 2, 9007199254740993L / 3, 9007199254740993L + 0.0, 0.1 + 0.2, 0.1f + 0.2f, 0.1f + 0.2, 1e21, 1e-5f]
[(int) 3.9, (int) -3.9, (int) 1e20, (long) 1e30, (int) Double.NaN, (byte) 200, (short) 70000, (int) 5000000000L, (char) 65]
def d = 3.9; def l = 5000000000L; [(int) d, (long) d, (float) d, (int) l, (double) l, (byte) d]
int zero = 0; 1 / zero
def zero = 0L; 1 % zero
double zero = 0; [1 / zero, -1 / zero, zero / zero, -zero]
byte b = 127; b++; short s = 1; s -= 70000; char c = (char) 'a'; c += 2; int i = 5; i *= 1.5; [b, s, c, i, c + 1]
def a = 1; a += 1.5; def b = 1.0; b += 1; def c = 1L; c <<= 33; def s = 'x'; s += 1; def n = null; n += 'x'; [a, b, c, s, n]
def m = ['a': 1]; m.a += 'x'; m
def m = [:]; m.a += 1; m
int i = 1; [i++, i, ++i, i--, --i, i]
def l = [1, 2]; int i = 0; l[i++] += 10; l[-1]++; [l, i]
int[] a = new int[2]; a[0] += 2.7; a[1]--; long[][] g = new long[2][3]; g[1][2] = 7; [a[0], a[-1], g[1][2], g[0].length]
double[] a = new double[] {1, 2}; def d = a; d[0] = 5; [a[0], d.length, new String[1][0].length, new boolean[] {true}[0]]
int[] a = new int[1]; a[1]
def a = 1; def b = 1.0; def c = 1L; [a == b, a == c, a.equals(c), a != b, a < 1.5, c >= 1, a === a]
[[1] == [1], [1] === [1], [1] == [1L], ['a': [1]] == ['a': [1]], 'a' == 'a']
def n = null; def s = 'x'; [n?.length(), s?.length(), n?.a?.b, n ?: 'else', s ?: 'else', n == s]
boolean t = true; [t ? 1 : 2.0, t ? 1 : 'a', !t ? 1 : !t ? 2 : 3, t ^ t, t && !t || t]
def t = true; def one = 1; [t ? one : 2.0, one & 3L, one | 4, one ^ 1, -one, +one, ~one, t ? 1 : Math.abs(2)]
[1 + 2 + 'a' + 1 + 2, 'a' + null + 1.0 + 1.5f + true + (char) 66 + [1, [2]] + ['k': 1], 1 + 2 * 3 << 1 & 15, 'it\'s' + "\\"]
def i = 1; def l = [1]; def s = 'a'; [i instanceof int, i instanceof Long, i instanceof Number, l instanceof List, l instanceof Map, s instanceof CharSequence, l instanceof Collection, s instanceof Comparable]
def a = new String[] {'a'}; def n = null; [a instanceof String[], a instanceof List, n instanceof Object, [:] instanceof HashMap]
def s = 'a'; s - 1
def x = 1.5; int y = x; y
def x = 1; String s = x; s
def x = 1; if (x) { return 1 } 2
def x = 1; Long l = x; double d = x; float f = x; [l, d, f]
def x = null; x.foo
def x = 1; x.foo()
def x = 1; x.foo
boolean t = true; def a = t ? 1 : 2.0; def b; b = t ? 1 : 2.0; def m = [:]; m.a = t ? 1 : 2.0; m.put('b', t ? 1 : 2.0); [a, b, m, (t ? 1 : 2.0) / 2]
def c = 'abc'.charAt(0); [c == 'a', c == (char) 'a', c + 1, (int) c, (String) c, c < 100]
`,
  statements: lines`
int sum = 0; for (int i = 0; i < 10; ++i) { if (i % 2 == 0) continue; if (i > 7) break; sum += i } sum
def out = []; for (x in [1, 2]) for (def y : ['a', 'b']) out.add(x + y); out
int i = 0; do { i++ } while (i < 5); while (i < 8) i += 2; i
int i; long l; double d; boolean b; def x; String s; [i, l, d, b, x, s]
int a = 1, b = a + 1; a = b = 7; [a, b]
def x = 2; if (x == 1) { return 'one' } else if (x == 2) { return 'two' } else { return 'many' }
int i = 0; while (true) { if (++i > 3) { return i } }
double sum = 0; for (double d : [1, 2L, 0.5]) sum += d; sum
def l = [1, 2]; for (x in l) { l.add(1) } l
def l = [1, 2, 3]; for (x in l) { if (x == 1) { l.remove(0) } } l
def m = ['a': 1]; for (x in m) { m.b = 1 } m
try { Integer.parseInt('x'); return 1 } catch (ArithmeticException e) { return 2 } catch (IllegalArgumentException e) { return e.getMessage() }
try { throw new IllegalStateException('why') } catch (RuntimeException e) { return e.toString() + e.message }
[fib(15), half(5), describe([1]), describe(1, 2)]
[1, 2, 3].stream().map(this::fib).collect(Collectors.toList())
int k = 10; def s = [1, 2].stream().map(x -> x + k); k = 20; s.collect(Collectors.toList())
twice(x -> x * 3, 2) /* a comment */ + 1
def l = [[1, 2], [3]]; [l.0.1, l[1][0], l.length, l.empty, ['a': ['b': 2]].a.b, ['size': 3].size]
`,
  strings: lines`
def s = 'Hello, World'; [s.length(), s.toUpperCase(), s.toLowerCase(Locale.ROOT), s.indexOf('o'), s.indexOf('o', 5), s.lastIndexOf('o'), s.substring(7), s.substring(0, 5), s.contains('lo'), s.startsWith('He'), s.endsWith('x'), s.charAt(1), s.isEmpty(), s.hashCode()]
['  a b '.trim(), 'a.b.c'.replace('.', '$0'), 'ab'.replace('', '-'), 'a'.compareTo('c'), 'a'.compareTo('abc'), 'A'.equalsIgnoreCase('a'), 'a'.concat('b'), 'B'.compareToIgnoreCase('a')]
[Arrays.asList('a,b,,c,'.splitOnToken(',')), Arrays.asList('a,b,c'.splitOnToken(',', 2)), Arrays.asList(''.splitOnToken(','))]
'abc'.substring(5)
'abc'.charAt(3)
['é'.encodeBase64(), 'aGk='.decodeBase64(), String.join('-', ['a', 'b']), String.valueOf(1.0), 'ab'.toCharArray()[1], 'ab'.chars().sum()]
def b = new StringBuilder('a'); b.append(1).append(2.0).append(null).insert(0, '>'); b.setCharAt(1, (char) 'A'); [b.length(), b.toString(), b.reverse().toString(), b.deleteCharAt(0).toString()]
String.format('%s|%5d|%-5d|%05d|%,d|%x|%.2f|%8.3f|%e|%b|%%|%S|%+d', new def[] {[1], 42, 42, -42, 1234567L, 255, 1.005, -2.5f, 12345.678, true, 'a', 1})
String.format(Locale.ROOT, '%2$s %1$s %3$,.1f %4$.0f', new def[] {'a', 'b', 1234567.25, 0.5})
[new DecimalFormat('#.##').format(1.005), new DecimalFormat('#,##0.00').format(1234.5), new DecimalFormat('0').format(2.5), new DecimalFormat('#.##').format(0.5), new DecimalFormat('#.00').format(0.5)]
[Character.isDigit((char) '1'), Character.isLetter((char) 'é'), Character.toUpperCase((char) 'a'), Character.isWhitespace((char) ' '), Character.getNumericValue((char) '7')]
['abc' =~ /b/, 'abc' ==~ /b/, 'abc' ==~ /a.c/, 'ABC' =~ /b/i, 'a/b' =~ /\//, 'a b' ==~ /a \s b # c/x, 'ab' =~ /\p{Alpha}{2}/, 'a-' ==~ /[\w[-]]+/, ']' ==~ /[\]]/]
def m = /(?<user>\w+)@(\w+)?/.matcher('x a@b c@'); def out = []; while (m.find()) { out.add([m.group(), m.namedGroup('user'), m.group(2), m.start(), m.end(1), m.start(2)]) } out.add(m.find()); out
[/[aeiou]/.matcher('banana').replaceAll('<$0>'), /(a)(n)/.matcher('banana').replaceFirst('$2\\$$1'), /x*/.matcher('ab').replaceAll('-'), 'banana'.replaceAll(/an/, m -> m.group().toUpperCase()), /(?<=a)n/.matcher('an n').replaceAll('N')]
[Arrays.asList(/,/.split('a,b,,')), Arrays.asList(/,/.split(',a,b,,', -1)), Arrays.asList(/\s+/.split('a  b c', 2)), Arrays.asList(/x*/.split('ab'))]
/a/.matcher('b').group()
[/\p{M}/.matcher(Normalizer.normalize('é', Normalizer.Form.NFD)).replaceAll(''), 'abc'.regionMatches(1, 'xbc', 1, 2), 'abc'.regionMatches(2, 'cd', 0, 2)]
def t = new StringTokenizer('a b,,c', ' ,'); def j = new StringJoiner('+', '(', ')'); while (t.hasMoreTokens()) j.add(t.nextToken()); j.toString()
def bytes = Base64.getDecoder().decode('/+8='); [bytes[0], Base64.getUrlEncoder().encodeToString(bytes), UUID.nameUUIDFromBytes(bytes), UUID.randomUUID().toString().length()]
`,
  numbers: lines`
[Math.max(1, 2), Math.abs(-1), Math.round(2.5), Math.round(-2.5), Math.floor(-1.5), Math.ceil(1.2), Math.rint(2.5), Math.pow(2, 10), Math.sqrt(2), Math.log10(1000), Math.signum(-3), Math.PI, Math.toRadians(90)]
[Integer.parseInt('-12'), Integer.parseInt('ff', 16), Long.parseLong('9007199254740993'), Double.parseDouble(' 1e3 '), Float.parseFloat('1.1'), Boolean.parseBoolean('TRUE'), Integer.valueOf(3), Integer.decode('0x10')]
Integer.parseInt('3000000000')
Long.parseLong('1.0')
Double.parseDouble('')
[Integer.toHexString(-1), Long.toBinaryString(5), Integer.toString(255, 16), Integer.bitCount(255), Integer.compare(1, 2), Long.max(1, 2), Double.compare(0.0, -0.0), Double.isNaN(1), Integer.MIN_VALUE, Double.MAX_VALUE, Float.MIN_VALUE]
def d = 3.7; def l = 5L; [d.intValue(), d.longValue(), d.floatValue(), l.doubleValue(), l.compareTo(6L), d.isNaN(), d.hashCode(), l.hashCode(), [1, 'a'].hashCode(), ['a': true].hashCode()]
def n = new BigDecimal('1.255'); [n.setScale(2, RoundingMode.HALF_EVEN), n.add(BigDecimal.ONE), n.multiply(n), BigDecimal.valueOf(0.1).doubleValue(), BigDecimal.TEN.divide(new BigDecimal('4')), new BigDecimal('1200').stripTrailingZeros(), n.negate().intValue(), n.compareTo(BigDecimal.ONE)]
BigDecimal.ONE.divide(new BigDecimal('3'))
[new BigInteger('18446744073709551615').add(BigInteger.ONE), BigInteger.valueOf(2).pow(70), BigInteger.TEN.divide(BigInteger.valueOf(3))]
def r = new Random(42); [r.nextInt(), r.nextInt(10), r.nextInt(16), r.nextLong(), r.nextDouble(), r.nextBoolean(), r.nextFloat()]
`,
  collections: lines`
def l = [3, 1, 2]; l.add(4); l.add(0, 9); l.remove(1); l.set(1, 7); l.addAll([5, 5]); [l, l.size(), l.indexOf(5), l.lastIndexOf(5), l.contains(7), l.contains(7L), l.subList(1, 3), l.get(0)]
[1][3]
def l = [3, 1, 2]; l.sort(null); def m = new ArrayList(l); m.sort((a, b) -> b - a); Collections.reverse(l); [l, m, Collections.max(l), Collections.min(l, Comparator.reverseOrder()), Collections.frequency(l, 1)]
def l = [1, 'a']; Collections.sort(l); l
def l = [1, 2, 3, 4, 5]; l.removeIf(x -> x % 2 == 0); l.removeAll([5]); l.replaceAll(x -> x * 2); def i = l.iterator(); i.next(); i.remove(); l
def l = [1, 2, 3]; [l.any(x -> x > 2), l.every(x -> x > 2), l.collect(x -> x * x), l.find(x -> x > 1), l.findAll(x -> x > 1), l.findResults(x -> x > 1 ? x : null), l.groupBy(x -> x % 2), l.join('-'), l.sum(), l.split(x -> x > 1)]
[['zebra': 1, 'apple': 2, 'mango': 3, 10: 4, 2L: 5, 1.5: 6], new HashSet(['q', 'w', 'e', 'r', 't', 'y', 'q']), new LinkedHashSet([3, 1, 3, 2])]
def s = new HashSet(); for (int i = 0; i < 40; i++) s.add('k' + i * 7); s
def s = new HashSet([1.5, 1.5, [1], [1], 1, 1L]); [s.size(), s.contains(1.5), s.contains([1]), s.remove(1.5), s.add(1), s == new HashSet(s)]
def m = ['a': 1, 'n': null]; [m.put('a', 2), m.get('x'), m.getOrDefault('n', 5), m.getOrDefault('x', 5), m.containsKey('n'), m.containsValue(2), m.putIfAbsent('b', 3), m.remove('n'), m.merge('a', 5, (a, b) -> a + b), m.computeIfAbsent('l', k -> []).add(1), m.compute('b', (k, v) -> null), m]
def m = ['a': 1, 'b': null, 'c': 3, 'd': 4, 'e': 5]; m.values().removeIf(v -> v == null); m.keySet().remove('a'); m.entrySet().removeIf(e -> e.value == 3); for (e in m.entrySet()) e.setValue(e.key + e.getValue()); [m, m.keySet(), m.values(), m.entrySet()]
def m = ['a': 1, 'b': 2]; def i = m.entrySet().iterator(); while (i.hasNext()) { if (i.next().key == 'a') i.remove(); } def out = []; m.forEach((k, v) -> out.add(k + v)); [out, m.collect((k, v) -> v), m.count((k, v) -> v > 0), m.findAll((k, v) -> v > 5)]
def t = new TreeMap(); t.putAll(['b': 1, 'c': 2, 'a': 3]); [t.toString(), t.firstKey(), t.lastEntry(), t.floorKey('bb'), t.higherKey('c'), t.headMap('c'), t.descendingMap()]
def t = new TreeSet((a, b) -> a.length() - b.length()); t.addAll(['ccc', 'a', 'b', 'dd']); [t.toString(), t.first(), t.contains('x'), t.pollLast(), t.size()]
def q = new ArrayDeque(); q.push(1); q.push(2); q.addLast(3); [q.peek(), q.pop(), q.pollLast(), q.size()]
Collections.unmodifiableList([1]).add(2)
def m = ['a': [['b': 1]]]; [m.getByPath('a.0.b'), m.getByPath('a.0.c', 'none')]
[Objects.equals(null, null), Objects.isNull(1), Objects.toString(null, 'x'), Objects.hash(new def[] {1, 'a'}), Optional.ofNullable(null).orElse(2), Optional.of('a').map(String::length), Optional.empty()]
def s = [5, 3, 8, 3]; [s.stream().filter(x -> x > 3).count(), s.stream().distinct().sorted().skip(1).limit(5).collect(Collectors.toList()), s.stream().mapToInt(x -> x).sum(), s.stream().mapToDouble(x -> x).average(), s.stream().mapToLong(x -> x).max().orElse(0), s.stream().reduce(0, (a, b) -> a + b), s.stream().anyMatch(x -> x > 7), s.stream().max(Integer::compare).get(), s.stream().findFirst()]
def w = ['bb', 'a', 'cc']; [w.stream().collect(Collectors.groupingBy(x -> x.length())), w.stream().collect(Collectors.groupingBy(String::length, Collectors.counting())), w.stream().collect(Collectors.joining(', ', '<', '>')), w.stream().collect(Collectors.toMap(Function.identity(), x -> x.length())), w.stream().collect(Collectors.partitioningBy(x -> x == 'a')), w.stream().collect(Collectors.toCollection(TreeSet::new)), w.stream().collect(Collectors.averagingInt(String::length))]
def w = ['bb', 'a', 'ab']; w.sort(Comparator.comparing(String::length).thenComparing(Comparator.naturalOrder()).reversed()); [w, [[1], [2, 3]].stream().flatMap(l -> l.stream()).toArray().length, IntStream.range(0, 4).map(i -> i * i).boxed().collect(Collectors.toList()), [0.1, 0.2, 0.3].stream().mapToDouble(Double::doubleValue).sum()]
def keep = ['a']; [['a', 'b'].stream().filter(keep::contains).collect(Collectors.toSet()), ['x': 2, 'y': 1].entrySet().stream().sorted(Map.Entry.comparingByValue()).map(Map.Entry::getKey).collect(Collectors.toList())]
[].stream().findFirst().get()
`,
  dates: lines`
def z = ZonedDateTime.parse('2021-03-27T02:30:15.120+01:00[Europe/Paris]'); [z, z.year, z.monthValue, z.month, z.dayOfMonth, z.dayOfWeek, z.dayOfWeek.value, z.dayOfYear, z.hour, z.minute, z.second, z.nano, z.zone, z.offset, z.toEpochSecond(), z.toInstant().toEpochMilli(), z.toLocalDate(), z.toLocalTime(), z.toLocalDateTime(), z.toOffsetDateTime()]
def z = ZonedDateTime.parse('2021-03-27T02:30:00+01:00[Europe/Paris]'); [z.plusDays(1), z.plusHours(24), z.minusMonths(1), z.plusYears(1), z.plusWeeks(31), z.plusNanos(1), z.withZoneSameInstant(ZoneId.of('Asia/Kolkata')), z.withZoneSameLocal(ZoneOffset.UTC), z.truncatedTo(ChronoUnit.DAYS), z.withDayOfMonth(1).withHour(23), z.plus(Duration.ofMinutes(90)), z.minus(Period.ofDays(27)), z.plus(3, ChronoUnit.DECADES)]
def a = ZonedDateTime.of(2020, 1, 31, 12, 0, 0, 0, ZoneId.of('Z')); def b = ZonedDateTime.parse('2021-02-28T11:00:00-05:00'); [ChronoUnit.DAYS.between(a, b), ChronoUnit.MONTHS.between(a, b), ChronoUnit.MONTHS.between(b, a), ChronoUnit.YEARS.between(a, b), ChronoUnit.MILLIS.between(b, a), a.until(b, ChronoUnit.HOURS), Duration.between(a, b), a.isBefore(b), a.isAfter(b), a.equals(a.plusDays(0)), Period.between(a.toLocalDate(), b.toLocalDate())]
def i = Instant.ofEpochMilli(-1); [i, i.epochSecond, i.nano, i.plusSeconds(60), i.atZone(ZoneId.of('UTC')), i.atOffset(ZoneOffset.ofHours(2)), Instant.parse('2020-01-01T00:00:00.000001Z'), Instant.ofEpochSecond(0), ZonedDateTime.ofInstant(i, ZoneId.of('America/New_York')), LocalDateTime.ofInstant(i, ZoneOffset.UTC), i.truncatedTo(ChronoUnit.HOURS)]
Instant.EPOCH.plus(1, ChronoUnit.MONTHS)
def d = LocalDate.of(2020, 2, 29); [d.plusYears(1), d.lengthOfMonth(), d.isLeapYear(), d.toEpochDay(), d.atStartOfDay(), d.atStartOfDay(ZoneId.of('Asia/Tokyo')), d.atTime(1, 2), d.with(TemporalAdjusters.firstDayOfNextMonth()), d.with(TemporalAdjusters.previousOrSame(DayOfWeek.MONDAY)), d.with(DayOfWeek.SUNDAY), d.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR), d.get(ChronoField.DAY_OF_WEEK), d.dayOfWeek == DayOfWeek.SATURDAY]
LocalDate.of(2021, 2, 29)
LocalDate.parse('2021-02-30')
ZonedDateTime.parse('2021-02-03')
def z = ZonedDateTime.parse('2021-03-07T14:05:00.5+01:00'); [z.format(DateTimeFormatter.ISO_INSTANT), z.format(DateTimeFormatter.ISO_LOCAL_DATE), z.format(DateTimeFormatter.ISO_OFFSET_DATE_TIME), z.format(DateTimeFormatter.ISO_DATE_TIME), z.format(DateTimeFormatter.RFC_1123_DATE_TIME), z.format(DateTimeFormatter.ofPattern("yyyy/MM/dd 'at' hh:mm a SSS XXX")), z.format(DateTimeFormatter.ofPattern('EEEE d MMMM', Locale.US)), DateTimeFormatter.ofPattern('HH:mm').withZone(ZoneId.of('Asia/Tokyo')).format(z.toInstant())]
[LocalDate.parse('07.03.2021', DateTimeFormatter.ofPattern('dd.MM.yyyy')), LocalDateTime.parse('2021-03-07 14:05', DateTimeFormatter.ofPattern('yyyy-MM-dd HH:mm')).atZone(ZoneId.of('Europe/London')), ZonedDateTime.parse('07/Mar/2021:14:05:00 -0700', DateTimeFormatter.ofPattern('dd/MMM/yyyy:HH:mm:ss Z')), ZonedDateTime.parse('Sun, 7 Mar 2021 14:05:00 GMT', DateTimeFormatter.RFC_1123_DATE_TIME).toInstant(), LocalTime.parse('10:15'), OffsetDateTime.parse('2021-03-07T14:05:00Z')]
ZonedDateTime.parse('2021-03-07 14:05', DateTimeFormatter.ofPattern('yyyy-MM-dd HH:mm'))
DateTimeFormatter.ofPattern('yyyy').format(Instant.EPOCH)
[DayOfWeek.of(3).getDisplayName(TextStyle.FULL, Locale.ENGLISH), Month.MAY.plus(9), Month.JUNE.getDisplayName(TextStyle.SHORT, Locale.ROOT), DayOfWeek.MONDAY.getDisplayName(TextStyle.FULL, Locale.ROOT), ChronoUnit.HALF_DAYS]
def d = Duration.parse('P1DT2H3M4.5S'); [d, d.toMinutes(), d.seconds, d.negated(), d.toMillis(), Duration.ZERO, Duration.ofMillis(-500), d.dividedBy(7)]
def f = new SimpleDateFormat("yyyy-MM-dd'T'HH:mm:ss"); def d = f.parse('2021-03-07T14:05:00.123Z'); [d.getTime(), f.format(d), new Date(0), d.after(new Date(0)), new SimpleDateFormat('yyyy-MM').parse('2021-03').time]
new SimpleDateFormat('yyyy').parse('x')
ZoneId.of('Nowhere/Land')
`,
};

export const FUNCTIONS = `
int fib(int n) { n < 2 ? n : fib(n - 1) + fib(n - 2) }
double half(double n) { return n / 2; }
String describe(List l) { 'list' }
String describe(def a, def b) { 'pair' }
def twice(Function f, def x) { f.apply(f.apply(x)) }
`;

/** Scripts that must not compile. */
export const MALFORMED = lines`
foo + 1
int a = 1; a = a + foo.bar; return 'a text that is long enough to be cut short'
1 +
'abc
'a\nb'
1 # 2
int x = 1.5; x
Foo x = 1; x
int x = 1; int x = 2; x
1; 2
return 1; return 2;
break;
while (true) {}
2147483648
'a' < 'b'
'a'.split(',')
Math.foo(1)
foo(1)
int f(int x) { if (x > 0) { return 1 } } f(1)
int x = 1; [1].each(y -> x = 2)
`;
