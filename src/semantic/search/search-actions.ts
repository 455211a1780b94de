import { performance } from 'node:perf_hooks';
import type { Call, Reply } from '../../backend/backend.ts';
import { changed, ReadCall, settled } from '../../backend/calls.ts';
import { jsonReply } from '../../backend/replies.ts';
import { ApiError } from '../../common/errors.ts';
import { inTurn } from '../../common/in-turn.ts';
import { semanticFieldsOf } from '../../index/mapping/semantic-fields.ts';
import { renderError } from '../../json/error-body.ts';
import { rawMembers } from '../../json/raw-members.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, member, RawJson, type JsonOutput } from '../../json/value.ts';
import { splitMultiSearch } from '../../request/multi-search.ts';
import { parseLimited, type SemanticAction, type SemanticActions, type SemanticParts } from '../semantic-parts.ts';
import { rewriterFor, rewritten, runSearch } from './run-search.ts';

const OWN_FORMS = /"(semantic|retriever|rank|query_vector_builder)"\s*:\s*\{/;
/** These may name a `semantic_text` field. */
const OPEN_FORMS = /"(match|knn)"\s*:/;
const LONGEST_SCANNED_AS_TEXT = 64 * 1024;
const WORDS = ['"semantic"', '"retriever"', '"rank"', '"query_vector_builder"', '"match"', '"knn"'];
const LONGEST_REPLY = 2 ** 28;

/** This is on the path of every search, and false for most without a look at their indices. */
function needsRewriting(
  body: Buffer,
  { params }: Pick<Call, 'params'>,
  { host }: SemanticParts,
): boolean | Promise<boolean> {
  if (body.length > LONGEST_SCANNED_AS_TEXT && !WORDS.some((word) => body.includes(word))) return false;
  const text = body.toString('latin1');
  if (OWN_FORMS.test(text)) return true;
  if (!host.hasSemanticFields() || !OPEN_FORMS.test(text)) return false;
  return host.mappingsOf(params).then(
    (mappings) => [...mappings.values()].flatMap(semanticFieldsOf).some(({ name }) => body.includes(quote(name))),
    // The backend says what is wrong with the indices.
    () => false,
  );
}

const search: SemanticAction = (call, parts) =>
  call.readBody().then((body) => {
    const run = (isNeeded: boolean): Promise<Reply> =>
      isNeeded ? runSearch(call, body, parts) : parts.below.execute(new ReadCall(call, body));
    const isNeeded = needsRewriting(body, call, parts);
    return typeof isNeeded === 'boolean' ? run(isNeeded) : isNeeded.then(run);
  });

const searchTemplate: SemanticAction = async (call, parts) => {
  const body = await call.readBody();
  const own = await renderedIfNeeded(call, body, parts);
  return own
    ? runSearch(changed(call, { action: 'search', body: own }), own, parts)
    : parts.below.execute(new ReadCall(call, body));
};

/** Undefined if the backend can be left to render it. */
async function renderedIfNeeded(call: Call, body: Buffer, parts: SemanticParts): Promise<Buffer | undefined> {
  if (
    !parts.host.hasSemanticFields() &&
    !/"id"|semantic|retriever|rank|query_vector_builder/.test(body.toString('latin1'))
  )
    return undefined;
  const rendering = changed(call, { action: 'renderTemplate', params: {}, body: Buffer.from(body), isRead: true });
  const reply = await parts.below
    .execute(rendering)
    .then(settled)
    .catch(() => undefined);
  const output = reply && rawMembers(reply.body).get('template_output');
  const rendered = output && Buffer.from(output.text);
  return rendered && (await needsRewriting(rendered, call, parts)) ? rendered : undefined;
}

/** If any of its searches needs rewriting, each is a call of its own. */
const multiSearch: SemanticAction = async (call, parts) => {
  const began = performance.now();
  const body = await call.readBody();
  const isTemplate = call.action === 'msearchTemplate';
  const mayNeed = isTemplate || parts.host.hasSemanticFields() || needsRewriting(body, call, parts) === true;
  const shared = Object.entries(call.params).filter(([name]) => name !== 'max_concurrent_searches');
  const searches = await inTurn(mayNeed && body.length > 0 ? splitMultiSearch(body) : [], async (each) => {
    const params = { ...Object.fromEntries(shared), ...each.params };
    const alone = changed(call, {
      action: isTemplate ? 'searchTemplate' : 'search',
      params,
      body: Buffer.from(each.body),
      isRead: true,
    });
    const own = isTemplate
      ? await renderedIfNeeded(alone, each.body, parts)
      : (await needsRewriting(each.body, alone, parts)) && each.body;
    return { alone, own };
  });
  if (!searches.some(({ own }) => own)) return parts.below.execute(new ReadCall(call, body));
  let room = LONGEST_REPLY;
  const responses = await inTurn(searches, async ({ alone, own }): Promise<JsonOutput> => {
    try {
      const reply = await settled(
        await (own
          ? runSearch(changed(alone, { action: 'search', body: own, isRead: true }), own, parts)
          : parts.below.execute(alone)),
      );
      if ((room -= reply.body.length) < 0)
        throw new ApiError(
          'circuit_breaking_exception',
          '[request] Data too large: the replies of this msearch do not fit in memory',
        );
      return rawMembers(reply.body).set('status', new RawJson('200'));
    } catch (error) {
      if (!(error instanceof ApiError) || error.type === 'task_cancelled_exception') throw error;
      return renderError(error);
    }
  });
  return jsonReply({ took: Math.floor(performance.now() - began), responses });
};

const reindex: SemanticAction = async (call, parts) => {
  const body = await call.readBody();
  const mayNeed = body.includes('"query"') && (await needsRewriting(body, { params: {} }, parts));
  const json = mayNeed ? parseLimited(body) : null;
  const source = member(json, 'source');
  if (!isJsonObject(json) || !isJsonObject(source) || source.remote !== undefined)
    return parts.below.execute(new ReadCall(call, body));
  const rewriter = await rewriterFor(call, { index: [source.index].flat().map(String).join() }, parts);
  return parts.below.execute(
    new ReadCall(call, Buffer.from(stringifyJson({ ...json, source: await rewritten(source, rewriter) }))),
  );
};

export const SEARCH_ACTIONS: SemanticActions = {
  search,
  count: search,
  explain: search,
  validateQuery: search,
  updateByQuery: search,
  deleteByQuery: search,
  searchTemplate,
  msearch: multiSearch,
  msearchTemplate: multiSearch,
  reindex,
};
