import type { Random } from '../../support/random.ts';

const INTEGERS = {
  byte: ['0', '127', '-128'],
  short: ['3', '-32768'],
  int: ['0', '1', '-7', '33', '2147483647', '-2147483648'],
  long: ['0L', '-3L', '65L', '9007199254740993L', '9223372036854775807L'],
};
const NUMBERS = { ...INTEGERS, float: ['0.1f', '-2.5f', '3e38f'], double: ['0.0', '0.1', '-7.5', '1e19', '1e308'] };

/** Arithmetic on variables of every numeric type, some of which are declared as `def`. */
export function randomArithmetic(random: Random): string {
  const isIntegral = random.chance(0.5);
  const kinds = Object.entries(isIntegral ? INTEGERS : NUMBERS);
  const operators = ['+', '-', '*', '/', '%', ...(isIntegral ? ['&', '|', '^', '<<', '>>', '>>>'] : [])];
  const names = ['a', 'b', 'c'];
  const declarations = names.map((name) => {
    const [type, values] = random.pick(kinds);
    return `${random.chance(0.4) ? 'def' : type} ${name} = ${random.pick(values)};`;
  });
  const expression = (depth: number): string => {
    if (depth === 0) return random.pick(names);
    if (random.chance(0.15)) return `(${random.pick(kinds)[0]}) (${expression(depth - 1)})`;
    if (random.chance(0.1)) return `${random.pick(isIntegral ? ['-', '~'] : ['-'])}(${expression(depth - 1)})`;
    return `(${expression(depth - 1)} ${random.pick(operators)} ${expression(random.int(0, depth - 1))})`;
  };
  const comparison = `${expression(1)} ${random.pick(['<', '<=', '==', '!='])} ${expression(1)}`;
  // OpenSearch writes invalid bytecode for some compound shifts.
  const compound = random.pick(operators.filter((operator) => operator.length === 1));
  return `${declarations.join(' ')} a ${compound}= ${expression(1)}; [a, ${expression(3)}, ${comparison}]`;
}
