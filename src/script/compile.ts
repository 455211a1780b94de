import { illegalArgument, unsupported } from '../common/errors.ts';
import { compileProgram, type Program } from './compiler/program.ts';
import { CONTEXTS, type ContextName } from './contexts.ts';
import { compileFailure, type ScriptText } from './script-errors.ts';
import { storedScript, type ScriptSource, type ScriptSpec, type StoredScripts } from './script-spec.ts';
import { CompiledScript, type ExtraParams } from './script.ts';

export type Script = Pick<CompiledScript, 'run'>;

export const MAX_SCRIPT_BYTES = 65_535;
/** The cache of each thread holds sources of this many characters together, and a short one counts as 1,000. */
const CACHE_CAPACITY = 500_000;

const programs = new Map<string, Program>();
let cachedSize = 0;

export function compileScript(
  spec: ScriptSpec,
  context: ContextName,
  stored: StoredScripts,
  extra?: ExtraParams,
): CompiledScript {
  const { lang, source }: ScriptSource =
    spec.id === undefined ? { lang: spec.lang, source: spec.source ?? '' } : storedScript(spec.id, stored);
  checkLanguage(lang, context);
  const text = { name: spec.id ?? source, source };
  return new CompiledScript(programOf(text, context), CONTEXTS[context], text, spec.params, extra);
}

function checkLanguage(lang: string, context: ContextName): void {
  if (lang === 'painless') return;
  if (lang === 'mustache') throw illegalArgument(`mustache engine does not know how to handle context [${context}]`);
  if (lang === 'knn' || lang === 'vector')
    throw illegalArgument(`[${lang}] scripts can only be used to score documents`);
  if (lang === 'expression') throw unsupported(`the script language [${lang}]`);
  throw illegalArgument(`script_lang not supported [${lang}]`);
}

function programOf(text: ScriptText, context: ContextName): Program {
  const key = `${context} ${text.source}`;
  const cached = programs.get(key);
  if (cached) return cached;
  const size = Buffer.byteLength(text.source);
  if (size > MAX_SCRIPT_BYTES)
    throw illegalArgument(`exceeded max allowed inline script size in bytes [${MAX_SCRIPT_BYTES}] with size [${size}]`);
  try {
    return remember(key, compileProgram(text.source, CONTEXTS[context]));
  } catch (error) {
    throw compileFailure(error, text);
  }
}

function remember(key: string, program: Program): Program {
  const sizeOf = ({ length }: string, { patternSize }: Program): number => Math.max(length + patternSize, 1000);
  programs.set(key, program);
  cachedSize += sizeOf(key, program);
  for (const oldest of programs) {
    if (cachedSize <= CACHE_CAPACITY) break;
    programs.delete(oldest[0]);
    cachedSize -= sizeOf(...oldest);
  }
  return program;
}
