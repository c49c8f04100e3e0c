/** The structs and enums of parquet.thrift that Baliza uses, under their own names. */

export const MAGIC = "PAR1";

export const TYPE = { INT64: 2, BYTE_ARRAY: 6 };
export const CONVERTED_TYPE = { UTF8: 0, DECIMAL: 5, TIMESTAMP_MILLIS: 9 };
export const REPETITION = { OPTIONAL: 1 };
export const ENCODING = { PLAIN: 0, RLE: 3, DELTA_BINARY_PACKED: 5, RLE_DICTIONARY: 8 };
export const CODEC = { GZIP: 2 };
export const PAGE_TYPE = { DATA_PAGE: 0, DICTIONARY_PAGE: 2 };

export const FILE_METADATA = { version: 1, schema: 2, num_rows: 3, row_groups: 4, created_by: 6, column_orders: 7 };
export const SCHEMA_ELEMENT = {
  type: 1,
  repetition_type: 3,
  name: 4,
  num_children: 5,
  converted_type: 6,
  scale: 7,
  precision: 8,
};
export const COLUMN_ORDER = { TYPE_ORDER: 1 };
export const ROW_GROUP = { columns: 1, total_byte_size: 2, num_rows: 3, total_compressed_size: 6 };
export const COLUMN_CHUNK = { file_offset: 2, meta_data: 3 };
export const COLUMN_METADATA = {
  type: 1,
  encodings: 2,
  path_in_schema: 3,
  codec: 4,
  num_values: 5,
  total_uncompressed_size: 6,
  total_compressed_size: 7,
  data_page_offset: 9,
  dictionary_page_offset: 11,
  statistics: 12,
};
export const STATISTICS = { null_count: 3, max_value: 5, min_value: 6 };
export const PAGE_HEADER = {
  type: 1,
  uncompressed_page_size: 2,
  compressed_page_size: 3,
  data_page_header: 5,
  dictionary_page_header: 7,
};
export const DATA_PAGE_HEADER = {
  num_values: 1,
  encoding: 2,
  definition_level_encoding: 3,
  repetition_level_encoding: 4,
};
export const DICTIONARY_PAGE_HEADER = { num_values: 1, encoding: 2 };
