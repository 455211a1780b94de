import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Action } from '../backend/actions.ts';

/** One request, from its first line to its reply, and what has become known about it. */
export class Visit {
  readonly started = performance.now();
  /** Undefined if it has no route. */
  action: Action | undefined;
  user: string | undefined;
  /** The start of its body, kept only while an access log is on. */
  content: string | undefined;
  /** What a trusted proxy has said, or else the socket's. */
  address = '';
  /** Whether it is on the allow list, so that no limit applies. */
  isExempt = false;

  constructor(
    readonly request: IncomingMessage,
    readonly response: ServerResponse,
  ) {}
}
