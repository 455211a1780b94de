export interface Sent {
  /** As it was typed. */
  readonly text: string;
  readonly time: number;
  readonly status: number;
}

const MOST_SENT = 100;
const LONGEST_KEPT = 100_000;
/** What may hold a credential is not written to the browser's disk. */
const HAS_SECRET = /"[\w.-]*(password|secret|api_?key|token)"\s*:|:\/\/[^\s/:"]*:[^\s/"]*@/i;

/** Each user has their own. A browser that keeps nothing is no error. */
export class Memory {
  constructor(private readonly user: string) {}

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
    try {
      return JSON.parse(localStorage.getItem(`ballast.${name}.${this.user}`) ?? 'null') ?? undefined;
    } catch {
      return undefined;
    }
  }

  private write(name: string, value: unknown): void {
    try {
      localStorage.setItem(`ballast.${name}.${this.user}`, JSON.stringify(value));
    } catch {
      // It is full.
    }
  }
}
