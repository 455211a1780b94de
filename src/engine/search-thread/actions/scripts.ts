import { CLUSTER_TIMEOUTS, jsonReply } from '../../../backend/replies.ts';
import { compareText } from '../../../common/bytes.ts';
import { illegalArgument, unsupported, validationFailed } from '../../../common/errors.ts';
import { indexNotFound } from '../../../index/index-errors.ts';
import { jsonDouble } from '../../../json/java-number.ts';
import { RawJson, type JsonObject, type JsonOutput } from '../../../json/value.ts';
import { optionalJson, requiredBody } from '../../../request/bodies.ts';
import { Members } from '../../../request/members.ts';
import { compileScript } from '../../../script/compile.ts';
import { CONTEXTS } from '../../../script/contexts.ts';
import { parseValue, stringifyValue } from '../../../script/json-values.ts';
import { fullNameOf } from '../../../script/library/classes.ts';
import { capitalized } from '../../../script/library/java-class.ts';
import { parseScript } from '../../../script/script-spec.ts';
import { Double, textOf, type ValueMap } from '../../../script/values.ts';
import { parseQuery } from '../../../search/queries/parse-query.ts';
import { GivenDocument } from '../../../search/scripting/given-document.ts';
import { aliasesByUuid } from '../../aliases/alias.ts';
import type { ReadAction, ReadCall } from './read-action.ts';

export const getScript: ReadAction = ({ params, state }) => {
  const id = params.required('id');
  params.accept(...CLUSTER_TIMEOUTS);
  params.finish();
  const text = state.scripts.get(id);
  if (text === undefined) return jsonReply({ _id: id, found: false }, 404);
  return jsonReply({ _id: id, found: true, script: new RawJson(text) });
};

export const listLanguages: ReadAction = ({ params }) => {
  params.finish();
  return jsonReply({
    types_allowed: ['inline', 'stored'],
    language_contexts: [
      { language: 'mustache', contexts: ['template'] },
      { language: 'painless', contexts: Object.keys(CONTEXTS).sort() },
    ],
  });
};

/** As OpenSearch does, it shows each context as a class with a getter for each variable. */
export const listContexts: ReadAction = ({ params }) => {
  params.finish();
  const method = (name: string, type: string): JsonOutput => ({
    name,
    return_type: fullNameOf(type === 'def' ? 'Object' : type),
    params: [],
  });
  const contexts = Object.entries(CONTEXTS).map(([name, { variables, returns }]) => {
    const getters = Object.entries({ ...variables, params: 'Map' }).map(([variable, type]) =>
      method(`get${capitalized(variable)}`, type),
    );
    return { name, methods: [method('execute', returns), ...getters] };
  });
  return jsonReply({ contexts: contexts.sort((a, b) => compareText(a.name, b.name)) });
};

export const executeScript: ReadAction = (call) => {
  call.params.finish();
  const members = new Members(optionalJson(call.body) ?? {}, 'painless_execute_request', 'x_content_parse_exception');
  const given = members.object('script');
  const spec = given && members.within('script', () => parseScript(given));
  const context = members.choice('context', ['painless_test', 'filter', 'score']) ?? 'painless_test';
  const setup = members.object('context_setup');
  members.finish();
  if (!spec) throw illegalArgument('Required [script]');
  if (spec.id !== undefined) throw validationFailed('only inline scripts are supported');
  if (context === 'painless_test')
    return jsonReply({ result: textOf(compileScript(spec, context, call.state.scripts).run()) });

  const { document, hasQuery } = readSetup(setup ?? {}, call);
  const script = compileScript(spec, context, call.state.scripts, document.extraParams);
  if (hasQuery && script.uses('_score')) throw unsupported('[_score] from a [query] in [context_setup]');
  const result = script.run(document, 0);
  return jsonReply({ result: result instanceof Double ? jsonDouble(result.value) : result === true });
};

function readSetup(setup: JsonObject, call: ReadCall): { document: GivenDocument; hasQuery: boolean } {
  const members = new Members(setup, 'execute_script_context', 'x_content_parse_exception');
  const [name, document, query] = [members.string('index'), members.object('document'), members.object('query')];
  members.finish();
  if (query) members.within('query', () => parseQuery(query));
  if (name === undefined) throw validationFailed('index is a required parameter for current context');
  if (!document) throw validationFailed('document is a required parameter for current context');
  const aliases = aliasesByUuid(call.state);
  const [index, second] = call.indices.filter(
    (each) => each.name === name || aliases.get(each.uuid)?.some((alias) => alias.name === name),
  );
  if (second) throw illegalArgument(`[${name}] does not resolve to a single index`);
  if (!index) throw indexNotFound(name);
  // It is read again, so that its numbers keep their kinds.
  const spelt = ((parseValue(requiredBody(call.body)) as ValueMap).get('context_setup') as ValueMap).get('document');
  return {
    document: new GivenDocument(index, call.plannerOptions.now, stringifyValue(spelt ?? null)),
    hasQuery: Boolean(query),
  };
}
