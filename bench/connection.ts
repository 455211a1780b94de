import { once } from 'node:events';
import { connect, type Socket } from 'node:net';

export interface Reply {
  readonly status: number;
  /** Valid until the connection's next request. */
  readonly body: Buffer;
}

const HEAD_END = Buffer.from('\r\n\r\n');
const LINE_END = Buffer.from('\r\n');

/** A whole HTTP request as bytes, so that a timed loop has only to write it. */
export function encodeRequest(route: string, body = ''): Buffer {
  const type = route.includes('/_bulk') ? 'application/x-ndjson' : 'application/json';
  const headers = `Host: localhost\r\nContent-Type: ${type}\r\nContent-Length: ${Buffer.byteLength(body)}`;
  return Buffer.from(`${route} HTTP/1.1\r\n${headers}\r\n\r\n${body}`);
}

/** A keep-alive connection with one request in flight. It shares the cores with the servers, so it does little. */
export class Connection {
  private readonly socket: Socket;
  private received = Buffer.allocUnsafe(1 << 16);
  private length = 0;
  private waiting?: { resolve(reply: Reply): void; reject(error: Error): void };

  static async open(url: string): Promise<Connection> {
    const connection = new Connection(new URL(url));
    await once(connection.socket, 'connect');
    return connection;
  }

  private constructor({ hostname, port }: URL) {
    const buffer = Buffer.allocUnsafe(1 << 16);
    const callback = (length: number): boolean => {
      this.receive(buffer, length);
      return true;
    };
    this.socket = connect({ host: hostname, port: Number(port), noDelay: true, onread: { buffer, callback } });
    this.socket.on('error', (error) => this.waiting?.reject(error));
    this.socket.on('close', () => this.waiting?.reject(new Error('The server closed the connection')));
  }

  send(request: Buffer): Promise<Reply> {
    this.length = 0;
    return new Promise((resolve, reject) => {
      this.waiting = { resolve, reject };
      this.socket.write(request);
    });
  }

  close(): void {
    this.socket.destroy();
  }

  private receive(bytes: Buffer, length: number): void {
    if (this.length + length > this.received.length) {
      this.received = Buffer.concat([this.received], 2 * this.received.length);
    }
    this.length += bytes.copy(this.received, this.length, 0, length);
    const reply = parseReply(this.received.subarray(0, this.length));
    if (reply) this.waiting?.resolve(reply);
  }
}

/** Undefined until the reply is complete. */
function parseReply(bytes: Buffer): Reply | undefined {
  const headEnd = bytes.indexOf(HEAD_END);
  if (headEnd < 0) return undefined;
  const head = bytes.toString('latin1', 0, headEnd);
  const status = Number(head.slice('HTTP/1.1 '.length, 'HTTP/1.1 200'.length));
  const rest = bytes.subarray(headEnd + HEAD_END.length);
  const declared = /\r\ncontent-length: *(\d+)/i.exec(head)?.[1];
  if (declared !== undefined) return rest.length < Number(declared) ? undefined : { status, body: rest };
  const body = joinChunks(rest);
  return body && { status, body };
}

function joinChunks(bytes: Buffer): Buffer | undefined {
  const chunks: Buffer[] = [];
  for (let at = 0; ;) {
    const sizeEnd = bytes.indexOf(LINE_END, at);
    if (sizeEnd < 0) return undefined;
    const size = parseInt(bytes.toString('latin1', at, sizeEnd), 16);
    const start = sizeEnd + LINE_END.length;
    at = start + size + LINE_END.length;
    if (at > bytes.length) return undefined;
    if (size === 0) return Buffer.concat(chunks);
    chunks.push(bytes.subarray(start, start + size));
  }
}
