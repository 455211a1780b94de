import { CompileError, type Expression } from './tree.ts';

/** The sign is part of the literal, as the least int has no positive twin. */
export function numberLiteral(text: string, isNegative: boolean, at: number): Expression {
  const shown = (isNegative ? '-' : '') + text;
  const isHex = /^0x/i.test(text);
  if (!isHex && /[.efd]/i.test(text)) {
    const value = parseFloat(shown);
    const isFloat = /f$/i.test(text);
    return { kind: 'literal', at, type: isFloat ? 'float' : 'double', value: isFloat ? Math.fround(value) : value };
  }
  const isLong = /l$/i.test(text);
  const digits = isLong ? text.slice(0, -1) : text;
  if (/^0\d*[89]/.test(digits) || digits.length > 32) throw new CompileError(at, `Invalid number [${shown}].`);
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o')) * (isNegative ? -1n : 1n);
  if (BigInt.asIntN(isLong ? 64 : 32, value) === value)
    return { kind: 'literal', at, type: isLong ? 'long' : 'int', value: isLong ? value : Number(value) };
  if (isLong) throw new CompileError(at, `Invalid long constant [${shown}].`);
  throw new CompileError(
    at,
    `Invalid int constant [${shown}]. If you want a long constant then change it to [${shown}L].`,
  );
}
