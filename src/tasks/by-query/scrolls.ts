import type { Backend } from '../../backend/backend.ts';
import type { Running } from '../../runtime/scheduler.ts';
import { ask, type Content } from '../own-calls.ts';
import type { Reading } from './plan.ts';

/** Where pages of hits come from. */
export interface Scrolls {
  open(body: string, keepAlive: string): Running<Content>;
  next(scrollId: string, keepAlive: string): Running<Content>;
  /** Is called once, with the scroll if one was opened. */
  close(scrollId: string | undefined): Promise<void>;
}

export function localScrolls(below: Backend, { params }: Reading): Scrolls {
  return {
    open: (body, scroll) => ask(below, { action: 'search', params: { ...params, scroll }, body }),
    next: (id, scroll) => ask(below, { action: 'scroll', params: { scroll_id: id, scroll } }),
    async close(id) {
      if (id !== undefined) await ask(below, { action: 'clearScroll', params: { scroll_id: id } }).result;
    },
  };
}

/** Adds to the body of a search without parsing it. */
export function withMember(body: string, member: string): string {
  return `{${member},${body.slice(1)}`;
}
