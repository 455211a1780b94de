const words = (text: string): readonly string[] => text.split(/\s+/);

const LANGUAGES = 'bengali brazilian bulgarian galician greek hindi indonesian latvian sorani';

/** The types that OpenSearch has and Ballast has not, which are refused by name. */
export const LACKING = {
  analyzer: words(`${LANGUAGES} chinese classic estonian thai`),
  normalizer: [] as readonly string[],
  tokenizer: words('classic thai'),
  filter: words(`bengali_normalization brazilian_stem classic concatenate_graph condition delimited_term_freq
    german_stem hindi_normalization hunspell hyphenation_decompounder indic_normalization kstem min_hash
    predicate_token_filter serbian_normalization sorani_normalization type_as_payload`),
  char_filter: [] as readonly string[],
  stemmer:
    words(`${LANGUAGES} dutch_kp kp kstem light_english light_finnish light_hungarian light_norwegian light_nynorsk
    lovins minimal_galician minimal_norwegian minimal_nynorsk minimal_portuguese nepali
    plural_english portuguese_rslp yiddish`),
};
