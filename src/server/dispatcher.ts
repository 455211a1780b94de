import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import type { Reply } from '../backend/backend.ts';
import { ApiError, illegalArgument, systemCodeOf } from '../common/errors.ts';
import type { Logger } from '../common/log.ts';
import type { Guard } from '../guard/guard.ts';
import { maskedUrl } from '../guard/masking.ts';
import { Visit } from '../guard/visit.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { compressed } from './compression.ts';
import { consoleFile, isBrowserAtFrontPage, TO_CONSOLE } from './console.ts';
import { errorReply, noHandler, otherMethods, unsupportedContentType } from './error-replies.ts';
import { filterJson } from './filter-path.ts';
import { HttpCall } from './http-call.ts';
import type { HttpListener } from './listener.ts';
import { asksForVersion7, formatFor, isReadableContentType, YAML_TYPE } from './media-types.ts';
import { contentTooLong, declaredLength } from './request-body.ts';
import { findRoute, type Route } from './router.ts';
import { prettified, rewritten, sendReply } from './send-reply.ts';
import { withStandardType } from './typed-paths.ts';
import { addTypes, TYPED_ACTIONS } from './typed-replies.ts';
import { toYaml } from './yaml.ts';

const SCRAPE_PATH = /^\/metrics(\?|$)/;

/** Turns requests into calls, and their replies and errors into responses. */
export class Dispatcher {
  /** While set, every response closes its connection. */
  draining = false;
  private readonly compresses: boolean;
  private readonly reportsVersion7: boolean;

  constructor(
    private readonly guard: Guard,
    private readonly listener: HttpListener,
    settings: Settings,
    private readonly log: Logger,
  ) {
    this.compresses = readSetting(settings, 'http.compression');
    this.reportsVersion7 = readSetting(settings, 'node.reported_version').startsWith('7.');
  }

  readonly dispatch = (request: IncomingMessage, response: ServerResponse): void => {
    const { method, url } = request as { method: string; url: string };
    const visit = new Visit(request, response);
    if (method !== 'GET' || !SCRAPE_PATH.test(url)) return this.route(visit, method, url);
    const route = (isScrape: boolean): void => this.route(visit, method, isScrape ? `/_prometheus${url}` : url);
    this.guard.isScrape(request.headers).then(route, () => route(false));
  };

  private route(visit: Visit, method: string, url: string): void {
    let route: Route | undefined;
    try {
      try {
        route = findRoute(method, url) ?? findRoute(method, withStandardType(method, url, this.reportsVersion7));
        visit.action = route?.actions.get(method);
      } finally {
        // A malformed request counts against its client too.
        this.guard.screen(visit);
      }
      const refusal = route ? this.start(route, visit) : noHandler(visit.request);
      if (refusal) this.send(visit, refusal, route?.pretty);
    } catch (error) {
      this.fail(visit, error, route?.pretty);
    }
  }

  /** Hands the request to the guard, or returns the reply that refuses it. */
  private start(route: Route, visit: Visit): Reply | undefined {
    const { action, request, response } = visit;
    if (action === undefined) return otherMethods(request, [...route.actions.keys()]);
    const length = declaredLength(request);
    const { maxBodyBytes } = this.listener;
    if (length > maxBodyBytes) return errorReply(contentTooLong(maxBodyBytes));
    const contentType = request.headers['content-type'];
    if (length !== 0 && !isReadableContentType(contentType)) return unsupportedContentType(contentType);
    if (length !== 0 && route.source !== undefined)
      return errorReply(illegalArgument('a request may have a body or the parameter [source], but not both'));

    const call = new HttpCall(action, route, request, response, length, this.listener);
    this.answer(call, route, visit).then(
      (reply) => {
        call.finish();
        this.send(visit, reply, route.pretty);
      },
      (error) => {
        call.finish();
        this.fail(visit, error, route.pretty);
      },
    );
    return undefined;
  }

  /** The backend's reply in the form that the client asked for. */
  private answer(call: HttpCall, { params, filter }: Route, visit: Visit): Promise<Reply> {
    if (call.action === 'console') return consoleFile(call);
    if (isBrowserAtFrontPage(call)) return Promise.resolve(TO_CONSOLE);
    const { accept } = call.headers;
    const isTable = call.action.startsWith('cat.');
    const format = params.format ?? (isTable || accept === YAML_TYPE ? formatFor(accept) : undefined);
    if (isTable && format !== undefined) params.format = format;

    let answered = this.guard.execute(call, visit);
    if ((this.reportsVersion7 || asksForVersion7(accept)) && TYPED_ACTIONS.has(call.action))
      answered = answered.then((reply) => rewritten(reply, addTypes));
    if (filter) answered = answered.then((reply) => rewritten(reply, (json) => filterJson(json, filter)));
    if (format !== undefined && /yaml/i.test(format))
      answered = answered.then((reply) => rewritten(reply, toYaml, YAML_TYPE));
    return answered;
  }

  private fail(visit: Visit, thrown: unknown, pretty = false): void {
    const error = ApiError.from(thrown);
    if (error.status === 500) this.logFailure(visit.response, error);
    this.send(visit, errorReply(error), pretty);
  }

  private send(visit: Visit, reply: Reply, pretty = false): void {
    const { response } = visit;
    try {
      this.guard.leave(visit, reply.status);
      if (this.draining) response.shouldKeepAlive = false;
      const { method, headers } = response.req;
      const encodings = this.compresses && method !== 'HEAD' ? headers['accept-encoding'] : undefined;
      const laidOut = pretty ? prettified(reply) : reply;
      sendReply(response, encodings === undefined ? laidOut : compressed(laidOut, encodings), this.onStreamEnd);
    } catch (error) {
      this.logFailure(response, ApiError.from(error));
      if (reply.body instanceof Readable) reply.body.destroy();
      response.destroy();
    }
  }

  private readonly onStreamEnd = (error: Error | null): void => {
    const clientLeft = systemCodeOf(error) === 'ERR_STREAM_PREMATURE_CLOSE';
    if (error && !clientLeft) this.log.warn({ reason: error.message }, 'a streamed reply broke off');
  };

  private logFailure({ req: { method, url = '' } }: ServerResponse, { type, message: reason, stack }: ApiError): void {
    this.log.error({ method, url: maskedUrl(url), type, reason, stack }, 'a request failed');
  }
}
