import type { Backend, Reply } from '../backend/backend.ts';
import { jsonReply } from '../backend/replies.ts';
import { ApiError, messageOf } from '../common/errors.ts';
import type { Logger } from '../common/log.ts';
import { renderCause } from '../json/error-body.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonOutput } from '../json/value.ts';
import { ask, type Content } from './own-calls.ts';
import type { RunningTask, TaskRegistry } from './registry.ts';
import { renderTask } from './render-tasks.ts';

const MOST_UNSTORED = 1000;

const KEYWORD = { type: 'keyword' };
const LONG = { type: 'long' };
const BOOLEAN = { type: 'boolean' };
const DEFINITION = {
  settings: { 'index.number_of_shards': 1, 'index.number_of_replicas': 0, 'index.hidden': true },
  mappings: {
    dynamic: false,
    properties: {
      completed: BOOLEAN,
      task: {
        properties: {
          node: KEYWORD,
          id: LONG,
          type: KEYWORD,
          action: KEYWORD,
          description: { type: 'text' },
          start_time_in_millis: LONG,
          running_time_in_nanos: LONG,
          cancellable: BOOLEAN,
          cancelled: BOOLEAN,
        },
      },
    },
  },
};

/** How the tasks that no client waits for have ended. Each is a document, which users may search and delete. */
export class TaskResults {
  /** The latest of those that the index refused, as it does when the disk is full. */
  private readonly unstored = new Map<string, string>();

  constructor(
    private readonly registry: TaskRegistry,
    private readonly below: Backend,
    private readonly index: string,
    private readonly log: Logger,
  ) {}

  /** Answers at once. The task is listed until its result can be read. */
  detach(task: RunningTask, response: Promise<JsonOutput>): Reply {
    const id = this.registry.fullIdOf(task);
    const stored = response
      .then(
        (response) => ({ response }),
        (error) => ({ error: renderCause(ApiError.from(error)) }),
      )
      .then((outcome) => this.store(id, { completed: true, task: renderTask(task, this.registry, true), ...outcome }));
    void this.registry.endWith(task, stored);
    return jsonReply({ task: id });
  }

  async find(id: string): Promise<Content | undefined> {
    try {
      return (
        this.unstored.get(id) ??
        (await ask(this.below, { action: 'getSource', params: { index: this.index, id } }).result)
      );
    } catch (error) {
      if (ApiError.from(error).status === 404) return undefined;
      throw error;
    }
  }

  private async store(id: string, result: JsonOutput): Promise<void> {
    const body = stringifyJson(result);
    try {
      await this.createIndex();
      const params = { index: this.index, id, refresh: 'true', pipeline: '_none' };
      await ask(this.below, { action: 'index', params, body }).result;
    } catch (error) {
      this.log.warn({ task: id, reason: messageOf(error) }, 'the result of a task could not be stored');
      const [oldest] = this.unstored.set(id, body).keys();
      if (this.unstored.size > MOST_UNSTORED) this.unstored.delete(oldest);
    }
  }

  private async createIndex(): Promise<void> {
    try {
      await ask(this.below, {
        action: 'indices.create',
        params: { index: this.index },
        body: stringifyJson(DEFINITION),
      }).result;
    } catch (error) {
      if (ApiError.from(error).type !== 'resource_already_exists_exception') throw error;
    }
  }
}
