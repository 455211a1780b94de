import { pipeline, Transform, type Readable } from 'node:stream';
import type { Call } from '../../backend/backend.ts';
import type { Logger } from '../../common/log.ts';
import { maskedBody, maskedUrl } from '../masking.ts';
import type { Visit } from '../visit.ts';
import { AccessCapture } from './access-capture.ts';
import { AccessFile } from './access-file.ts';

const LONGEST_CAPTURED = 64 * 1024;
const LONGEST_IN_FILE = 2048;

/** Requests as they came, without credentials. No header is recorded. */
export class AccessLogs {
  readonly capture = new AccessCapture();
  readonly file: AccessFile;

  constructor(log: Logger) {
    this.file = new AccessFile(log);
  }

  /** The same call, which notes its body as it is read if a log wants that. */
  tap(call: Call, visit: Visit): Call {
    const longest = this.capture.isOn(visit.started) ? LONGEST_CAPTURED : this.file.isOn ? LONGEST_IN_FILE : 0;
    if (longest === 0 || call.action.startsWith('security.')) return call;
    const note = (bytes: Buffer): Buffer => {
      const { content = '' } = visit;
      if (content.length < longest) visit.content = content + bytes.toString('utf8', 0, longest - content.length);
      return bytes;
    };
    const streamBody = (): Readable | undefined => {
      const source = call.streamBody();
      if (!source || call.headers['content-encoding']) return source;
      const noting = new Transform({ transform: (chunk: Buffer, _, done) => done(null, note(chunk)) });
      return pipeline(source, noting, () => {});
    };
    const { action, params, method, url, headers, listener } = call;
    const readBody = (): Promise<Buffer> => call.readBody().then(note);
    return {
      action,
      params,
      method,
      url,
      headers,
      listener,
      readBody,
      streamBody,
      onAbandoned: call.onAbandoned.bind(call),
    };
  }

  add({ request, address, user, started, content = '' }: Visit, status: number, millis: number): void {
    const isCaptured = this.capture.isOn(started);
    if (!isCaptured && !this.file.isOn) return;
    const time = new Date(Date.now() - millis).toISOString();
    const { method, url = '', socket } = request;
    const record = {
      time,
      remote_address: address,
      user,
      url: maskedUrl(url),
      method,
      status,
      content: maskedBody(content),
    };
    if (this.file.isOn)
      this.file.add({
        ...record,
        took_in_millis: Math.round(millis),
        content: record.content.slice(0, LONGEST_IN_FILE),
      });
    if (isCaptured)
      this.capture.add({
        ...record,
        time: time.slice(0, 19).replace('T', ' '),
        remote_address: `/${address.includes(':') ? `[${address}]` : address}:${socket.remotePort}`,
      });
  }
}
