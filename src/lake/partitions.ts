/** Reads files together with the columns that their folder names hold. */
import { fileList } from './database.js';
import type { Lake } from './lake.js';

const TYPES = { day: 'DATE', station: 'VARCHAR' } as const;

export function partitionedParquet(lake: Lake, paths: string[], keys: (keyof typeof TYPES)[]): string {
  const files = fileList(paths);
  if (!lake.root.includes('=')) {
    const types = keys.map((key) => `${key}: ${TYPES[key]}`);
    return `read_parquet(${files}, hive_partitioning = true, hive_types = {${types.join(', ')}})`;
  }
  // DuckDB would take a folder above the lake, such as `station=all` or `snr=high`, for a column's value.
  const columns = keys.map((key) => `regexp_extract(filename, '.*${key}=([\\w-]+)', 1)::${TYPES[key]} AS ${key}`);
  return `(SELECT *, ${columns.join(', ')} FROM read_parquet(${files}, hive_partitioning = false))`;
}
