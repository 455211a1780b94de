import { codePointsOf, ownCase, type Cases } from './expression.ts';

/** Letters that have a partner whose own upper and lower case do not lead back to them, such as the long s. */
const THIRD_FORMS = Array.from(
  '\u00b5\u017f\u01c5\u01c8\u01cb\u01f2\u0345\u03c2\u03d0\u03d1\u03d5\u03d6\u03f0\u03f1\u03f4\u03f5\u1e9b\u1e9e\u1fbe\u2126\u212a\u212b',
);

/** What `case_insensitive` means in OpenSearch, but for regular expressions. */
export const asciiCases: Cases = (char) =>
  ownCase(/[a-z]/i.test(char) ? char.toLowerCase() + char.toUpperCase() : char);

export const unicodeCases: Cases = (char) => {
  const same = new RegExp(`^\\u{${codePointsOf(char)[0].toString(16)}}$`, 'iu');
  const forms = new Set([
    char,
    char.toLowerCase(),
    char.toUpperCase(),
    char.toUpperCase().toLowerCase(),
    char.toLowerCase().toUpperCase(),
    ...THIRD_FORMS,
  ]);
  return [...forms].filter((form) => same.test(form)).flatMap(ownCase);
};
