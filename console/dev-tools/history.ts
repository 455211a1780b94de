export interface Sent {
  /** As it was typed. */
  readonly text: string;
  readonly time: number;
  readonly status: number;
}

const VERSION = 1;
const MOST_SENT = 100;
const LONGEST_KEPT = 100_000;
/** What may hold a credential is not written to the browser's disk. */
const HAS_SECRET = /"[\w.-]*(password|secret|api_?key|token)"\s*:|:\/\/[^\s/:"]*:[^\s/"]*@/i;

/** Each user has their own. A browser that keeps nothing is no error. */
export class Memory {
  constructor(private readonly user: string) {}

  /** Why nothing is read or kept, if a newer release has used this browser. */
  get problem(): string | undefined {
    const version = this.stored('version') ?? 1;
    if (typeof version === 'number' && version <= VERSION) return undefined;
    return `The history in this browser has format version ${JSON.stringify(version)}, and this Ballast reads up to ${VERSION}. It is left as it is, and nothing is added to it.`;
  }

  get draft(): string | undefined {
    return this.read('draft') as string | undefined;
  }

  get sent(): Sent[] {
    return (this.read('sent') as Sent[] | undefined) ?? [];
  }

  keepDraft(text: string): void {
    if (!HAS_SECRET.test(text)) this.write('draft', text);
  }

  /** The newest comes first. */
  add(sent: Sent): void {
    if (HAS_SECRET.test(sent.text) || sent.text.length > LONGEST_KEPT) return;
    this.write('sent', [sent, ...this.sent.filter(({ text }) => text !== sent.text)].slice(0, MOST_SENT));
  }

  clear(): void {
    this.write('sent', []);
  }

  private read(name: string): unknown {
    return this.problem === undefined ? this.stored(name) : undefined;
  }

  private stored(name: string): unknown {
    try {
      return JSON.parse(localStorage.getItem(this.keyOf(name)) ?? 'null') ?? undefined;
    } catch {
      return undefined;
    }
  }

  private write(name: string, value: unknown): void {
    if (this.problem !== undefined) return;
    try {
      localStorage.setItem(this.keyOf('version'), String(VERSION));
      localStorage.setItem(this.keyOf(name), JSON.stringify(value));
    } catch {
      // It is full.
    }
  }

  private keyOf(name: string): string {
    return `ballast.${name}.${this.user}`;
  }
}
