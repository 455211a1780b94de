/** Matches a pattern in which `*` stands for any text. It never backtracks, so users' patterns are safe. */
export function matchesGlob(pattern: string, text: string): boolean {
  if (!pattern.includes('*')) return pattern === text;
  const parts = pattern.split('*');
  const last = parts[parts.length - 1];
  if (!text.startsWith(parts[0])) return false;
  let at = parts[0].length;
  for (let i = 1; i < parts.length - 1; i++) {
    const found = text.indexOf(parts[i], at);
    if (found < 0) return false;
    at = found + parts[i].length;
  }
  return text.length - last.length >= at && text.endsWith(last);
}

/** Whether some text that starts with `prefix` matches the pattern. */
export function globAllowsPrefix(pattern: string, prefix: string): boolean {
  const star = pattern.indexOf('*');
  return pattern.startsWith(prefix) || (star >= 0 && prefix.startsWith(pattern.slice(0, star)));
}
