import type { Backend, Reply } from '../backend/backend.ts';
import { jsonReply } from '../backend/replies.ts';
import { ApiError, messageOf } from '../common/errors.ts';
import type { Logger } from '../common/log.ts';
import { renderCause } from '../json/error-body.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonOutput, JsonOutputObject } from '../json/value.ts';
import { FORMAT_VERSION, refuseNewerFormat } from '../store/page-format.ts';
import { ask, textOf, type Content } from './own-calls.ts';
import type { RunningTask, TaskRegistry } from './registry.ts';
import { renderTask } from './render-tasks.ts';

const MOST_UNSTORED = 1000;
/** A result's first member, which is not part of the reply. One without it is of the first format. */
const FORMAT_MEMBER = /^\{"format":(\d+),?/;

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

  /** Throws if a newer release has stored it. */
  async find(id: string): Promise<string | undefined> {
    const stored = await this.read(id);
    if (stored === undefined) return undefined;
    const text = textOf(stored);
    refuseNewerFormat(`the result of task [${id}]`, Number(FORMAT_MEMBER.exec(text)?.[1] ?? 1));
    return text.replace(FORMAT_MEMBER, '{');
  }

  private async read(id: string): Promise<Content | undefined> {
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

  private async store(id: string, result: JsonOutputObject): Promise<void> {
    const body = stringifyJson({ format: FORMAT_VERSION, ...result });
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
