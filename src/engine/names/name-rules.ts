import { ApiError } from '../../common/errors.ts';

const MAX_NAME_BYTES = 255;

export function checkIndexName(name: string): void {
  const problem = problemWithIndexName(name);
  if (problem !== undefined) throw invalidIndexName(name, problem);
}

export function checkAliasName(name: string): void {
  const problem = problemWithName(name);
  if (problem !== undefined) throw invalidAliasName(name, problem);
}

export function invalidIndexName(name: string, problem: string): ApiError {
  const details = { index: name, index_uuid: '_na_' };
  return new ApiError('invalid_index_name_exception', `Invalid index name [${name}], ${problem}`, { details });
}

export function invalidAliasName(name: string, problem: string): ApiError {
  return new ApiError('invalid_alias_name_exception', `Invalid alias name [${name}], ${problem}`);
}

export function problemWithIndexName(name: string): string | undefined {
  return problemWithName(name) ?? (name === name.toLowerCase() ? undefined : 'must be lowercase');
}

function problemWithName(name: string): string | undefined {
  if (name === '' || name === '.' || name === '..') return "must not be empty, '.' or '..'";
  if (/[\\/*?"<>| ,#:]/.test(name))
    return 'must not contain the following characters [ , ", *, \\, <, |, ,, >, /, ?, #, :]';
  if (/^[_+-]/.test(name)) return "must not start with '_', '-', or '+'";
  const length = Buffer.byteLength(name);
  return length > MAX_NAME_BYTES ? `index name is too long, (${length} > ${MAX_NAME_BYTES})` : undefined;
}
