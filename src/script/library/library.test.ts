import { expect, test } from 'vitest';
import { Random } from '../../../test/support/random.ts';
import { ApiError } from '../../common/errors.ts';
import { compileScript } from '../compile.ts';
import { toNative, invokerOf } from '../compiler/dispatch.ts';
import { stringifyValue } from '../json-values.ts';
import { resetRun, show } from '../runtime/run.ts';
import { classNamed, instanceTest } from './classes.ts';
import { LIBRARY } from './library.ts';

const SAMPLES = `
  def tree = new TreeMap(); tree.put('a', 1); def found = /(a)?b/.matcher('b'); found.find();
  def time = ZonedDateTime.parse('2020-02-29T10:00+01:00[Europe/Paris]');
  [null, true, 0, 1, -1, 40, Integer.MIN_VALUE, Long.MAX_VALUE, 1.5, Double.NaN, 2f, (char) 'a', '', 'a', '12', 'yyyy', 'UTC', '%s',
   [], [1, null], ['b', 'a'], [:], ['a': null], new HashSet([1]), new TreeSet(), tree, tree.keySet(), tree.values(), tree.firstEntry(),
   new def[] {1}, new byte[2], new char[1], new int[0], new double[] {1, 0, 2}, [1].iterator(), [2, 1].stream(), IntStream.range(0, 2), Optional.empty(),
   () -> [], x -> x, x -> null, x -> true, (a, b) -> 1, (a, b) -> a, Function.identity(), Comparator.naturalOrder(), Collectors.toList(), new StringBuilder('ab'), /a/, found, /a/.matcher(''),
   time, time.toInstant(), time.toLocalDate(), time.toLocalTime(), time.toLocalDateTime(), time.toOffsetDateTime(), time.zone, time.offset,
   time.zone.rules, time.month, time.dayOfWeek, ChronoUnit.DAYS, ChronoUnit.YEARS, ChronoField.YEAR, ChronoField.NANO_OF_SECOND, TextStyle.FULL,
   Duration.ofDays(1), Period.ofMonths(1), DateTimeFormatter.ISO_DATE, DateTimeFormatter.ofPattern('HH'), new Date(0), Locale.ROOT,
   new SimpleDateFormat('yyyy'), TimeZone.getDefault(), BigDecimal.ZERO, new BigDecimal('-1.5'), BigInteger.TEN, RoundingMode.UP,
   new Random(1), new StringJoiner(','), new StringTokenizer('a'), new DecimalFormat('0'), UUID.randomUUID(), Base64.getEncoder(),
   Base64.getDecoder(), Normalizer.Form.NFC, new Exception()]`;

const ROUNDS = 12;

const passes = (check) => (value) => {
  try {
    resetRun();
    return check(value) !== undefined;
  } catch {
    return false;
  }
};

test('no function of the library fails but with a Java exception, or gives what is no value', () => {
  const random = new Random('library');
  const samples = compileScript({ source: SAMPLES, lang: 'painless', params: '{}' }, 'painless_test', new Map());
  const first = samples.run();
  const placesOf = (fits) => [...first.keys()].filter((i) => fits(first[i]));
  const placesByType = new Map();
  const argumentPlaces = (type) =>
    placesByType.get(type) ?? placesByType.set(type, placesOf(passes(toNative(type)))).get(type);
  const faults = new Map();
  let calls = 0;

  for (const { name, methods = {}, statics = {} } of LIBRARY.flatMap((define) => define())) {
    const owner = classNamed(name);
    for (const signature of [...Object.keys(methods), ...Object.keys(statics)]) {
      const [, methodName, ...types] = signature.split(/[ (,)]/).filter(Boolean);
      const [key, hasObject] = [`${methodName}/${types.length}`, signature in methods];
      const invoke = invokerOf(hasObject ? owner.method(key) : owner.statics.get(key), hasObject);
      const choices = [...(hasObject ? [placesOf(instanceTest(owner.shortName))] : []), ...types.map(argumentPlaces)];
      const values = samples.run();
      for (let round = 0; round < ROUNDS && choices.every(({ length }) => length > 0); round++, calls++) {
        const args = choices.map((places) => values[random.pick(places)]);
        try {
          resetRun();
          const result = invoke(...args);
          if (result === undefined || (typeof result === 'number' && !Object.is(result, result | 0)))
            throw new Error(`it gave ${result}`);
          show(result);
          stringifyValue(result);
        } catch (error) {
          if (!(error instanceof ApiError || error instanceof RangeError))
            faults.set(`${name} ${signature}`, `${error} for ${args.map(String)}`);
        }
      }
    }
  }
  expect(Object.fromEntries(faults)).toEqual({});
  expect(calls).toBeGreaterThan(5000);
});
