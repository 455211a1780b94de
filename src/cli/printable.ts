/** One line that cannot drive a terminal, whatever names and reasons it quotes. */
export function printable(text: string): string {
  return text.replace(/[\r\n]+/g, ' ').replace(/\p{Cc}/gu, '?');
}
