const BEYOND_ASCII = /[\u0080-\uffff]/;

/** As in Java, one character maps to one whatever stands around it: İ is i, and Σ is σ even at the end of a word. */
export function lowercase(text: string): string {
  return (BEYOND_ASCII.test(text) ? text.replaceAll('İ', 'i').replaceAll('Σ', 'σ') : text).toLowerCase();
}

/** A character whose capital is several, such as ß, stays. */
export function uppercase(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text.toUpperCase();
  return text.replace(/./gsu, (letter) => (letter.toUpperCase().length === letter.length ? letter.toUpperCase() : letter));
}
