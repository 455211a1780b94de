/** Is told how a long command is getting on. */
export interface Reporter {
  note(text: string): void;
  start(label: string, done: number, total: number): void;
  advance(count: number): void;
  stop(): void;
}
