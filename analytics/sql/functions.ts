/** The scalar functions that users' SQL may call: those that compute from their arguments, and the clock. */

const NAMES = new Set(
  `abs acos acosh add asin asinh atan atan2 atanh cbrt ceil ceiling cos cosh cot degrees divide even exp factorial fdiv
  floor fmod gamma gcd greatest isfinite isinf isnan lcm least lgamma ln log log10 log2 mod multiply pi pow power radians
  random round round_even sign sin sinh sqrt subtract tan tanh trunc xor bit_count
  geomean geometric_mean wavg weighted_avg equi_width_bins
  ascii bar base64 bin char_length character_length chr concat concat_ws contains damerau_levenshtein decode encode
  ends_with format hash hex ilike_escape instr jaccard jaro_similarity jaro_winkler_similarity lcase left len length
  levenshtein like_escape lower lpad ltrim md5 nfc_normalize not_ilike_escape not_like_escape octet_length ord position
  prefix printf repeat replace reverse right rpad rtrim sha1 sha256 split split_part starts_with str_split string_split
  string_split_regex string_to_array strip_accents strlen strpos substr substring suffix translate trim ucase unhex
  unicode upper
  age ago century current_date current_localtime current_localtimestamp day dayname dayofmonth dayofweek dayofyear
  days_in_month decade get_current_timestamp hour isodow isoyear last_day microsecond millisecond minute month monthname
  now quarter second strftime strptime time_bucket timezone today try_strptime week weekday weekofyear year yearweek
  apply cardinality element_at filter flatten generate_series generate_subscripts map range reduce row unlist unnest
  coalesce if ifnull nullif typeof
  from_json json json_array json_array_length json_contains json_exists json_extract json_extract_string
  json_group_array json_group_object json_keys json_object json_type json_valid json_value`.split(/\s+/),
);

/** Families whose members all work on values, and operators. */
const FAMILIES =
  /^(?:(?:array|list|map|struct|regexp|make|to)_\w+|date_?(?:add|diff|part|sub|trunc)|epoch(?:_.s)?|\W+)$/;

export function isPlainFunction(name: string): boolean {
  return NAMES.has(name) || FAMILIES.test(name);
}

/** Table functions that make their rows from their arguments. */
export const TABLE_FUNCTIONS = new Set(["range", "generate_series", "unnest"]);
