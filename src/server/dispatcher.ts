import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import type { Backend, Reply } from '../backend/backend.ts';
import { ApiError, systemCodeOf } from '../common/errors.ts';
import type { Logger } from '../common/log.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { BodyBudget } from './body-budget.ts';
import { errorReply, noHandler, otherMethods, unsupportedContentType } from './error-replies.ts';
import { HttpCall, type BodyLimits } from './http-call.ts';
import { isReadableContentType } from './media-types.ts';
import { contentTooLong, declaredLength } from './request-body.ts';
import { findRoute, type Route } from './router.ts';
import { filtered, prettified, sendReply } from './send-reply.ts';

/** Turns requests into calls on a backend, and its replies and errors into responses. */
export class Dispatcher {
  /** While set, every response closes its connection. */
  draining = false;
  private readonly limits: BodyLimits;

  constructor(
    public backend: Pick<Backend, 'execute'>,
    settings: Settings,
    private readonly log: Logger,
  ) {
    this.limits = {
      maxBytes: readSetting(settings, 'http.max_content_length'),
      budget: new BodyBudget(readSetting(settings, 'node.memory') / 4),
    };
  }

  readonly dispatch = (request: IncomingMessage, response: ServerResponse): void => {
    let route: Route | undefined;
    try {
      route = findRoute(request.url as string);
      const refusal = route ? this.start(route, request, response) : noHandler(request);
      if (refusal) this.send(response, refusal, route?.pretty);
    } catch (error) {
      this.fail(response, error, route?.pretty);
    }
  };

  /** Hands the request to the backend, or returns the reply that refuses it. */
  private start(route: Route, request: IncomingMessage, response: ServerResponse): Reply | undefined {
    const action = route.actions.get(request.method as string);
    if (action === undefined) return otherMethods(request, [...route.actions.keys()]);
    const length = declaredLength(request);
    if (length > this.limits.maxBytes) return errorReply(contentTooLong(this.limits.maxBytes));
    const contentType = request.headers['content-type'];
    if (length !== 0 && !isReadableContentType(contentType)) return unsupportedContentType(contentType);

    const call = new HttpCall(action, route.params, request, response, length, this.limits);
    const { filter } = route;
    const answered = this.backend.execute(call);
    (filter ? answered.then((reply) => filtered(reply, filter)) : answered).then(
      (reply) => {
        call.finish();
        this.send(response, reply, route.pretty);
      },
      (error) => {
        call.finish();
        this.fail(response, error, route.pretty);
      },
    );
    return undefined;
  }

  private fail(response: ServerResponse, thrown: unknown, pretty = false): void {
    const error = ApiError.from(thrown);
    if (error.status === 500) this.logFailure(response, error);
    this.send(response, errorReply(error), pretty);
  }

  private send(response: ServerResponse, reply: Reply, pretty = false): void {
    try {
      if (this.draining) response.shouldKeepAlive = false;
      sendReply(response, pretty ? prettified(reply) : reply, this.onStreamEnd);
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

  private logFailure({ req: { method, url } }: ServerResponse, { type, message: reason, stack }: ApiError): void {
    this.log.error({ method, url, type, reason, stack }, 'a request failed');
  }
}
