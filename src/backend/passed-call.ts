import type { Action } from './actions.ts';
import type { Call } from './backend.ts';

/** The head of a call, for a layer that passes it on with its own ways of reading and abandoning it. */
export abstract class PassedCall {
  readonly action: Action;
  readonly method: string;
  readonly url: string;

  constructor(
    call: Call,
    readonly params = call.params,
    readonly headers = call.headers,
  ) {
    this.action = call.action;
    this.method = call.method;
    this.url = call.url;
  }
}
