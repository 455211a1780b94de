const words = (text: string): readonly string[] => text.trim().split(/\s+/);

/** The types that OpenSearch has and Ballast has not, which are refused by name. */
export const LACKING = {
  analyzer: words('thai'),
  normalizer: [] as readonly string[],
  tokenizer: words('thai'),
  filter: words('hunspell'),
  char_filter: [] as readonly string[],
};
