// Three ways from batches of typed arrays to a Parquet file with the lake's column types.
import { closeSync, fsyncSync, openSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import api from '@duckdb/node-bindings';
import { parquetWriteFile } from 'hyparquet-writer';
import { writeColumns } from '../../../dist/lake/parquet.js';

const GROUP_ROWS = 122_880;
const CHUNK_ROWS = 2048;

function flush(path) {
  const descriptor = openSync(path, 'r');
  fsyncSync(descriptor);
  closeSync(descriptor);
}

/** How a column lies in memory and on disk: its bytes, and the factor that makes it whole. */
export function layoutOf(type) {
  const [, precision, scale] = /^DECIMAL\((\d+),(\d+)/.exec(type) ?? [];
  if (precision) return { bytes: precision > 9 ? 8 : 4, factor: 10 ** scale, precision: +precision, scale: +scale };
  return { bytes: { TIMESTAMP: 8, DOUBLE: 8, INTEGER: 4, UINTEGER: 4 }[type] ?? 1, factor: 1 };
}

/** One column of a data chunk. */
class Vector {
  constructor(name, type) {
    Object.assign(this, { name, type, ...layoutOf(type), validity: new Uint8Array(CHUNK_ROWS / 8).fill(255) });
    const Values = type === 'DOUBLE' ? Float64Array : this.bytes === 1 ? Uint8Array : Int32Array;
    this.values = new Values(new ArrayBuffer(CHUNK_ROWS * this.bytes));
  }

  put(source, from, count, at) {
    const { values, validity, factor } = this;
    if (typeof source === 'number' && !Number.isNaN(source) && this.bytes < 8)
      return values.fill(source, at, at + count);
    const isPair = this.bytes === 8 && this.type !== 'DOUBLE';
    for (const end = at + count; at < end; at++) {
      const value = typeof source === 'number' ? source : source[from++];
      if (Number.isNaN(value)) validity[at >> 3] &= ~(1 << (at & 7));
      else if (isPair) {
        const whole = Math.floor(value * factor + 0.5);
        const high = Math.floor(whole / 2 ** 32);
        values[2 * at] = whole - high * 2 ** 32;
        values[2 * at + 1] = high;
      } else values[at] = factor === 1 ? value : Math.floor(value * factor + 0.5);
    }
  }
}

/** Data chunks filled from typed arrays, text as enums, columns that are null throughout left to `COPY`. */
async function duckdb() {
  const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  return async (path, { schema, labels, batches }) => {
    const isUsed = (name) => batches.some(({ columns }) => !Number.isNaN(columns[name]));
    const vectors = Object.keys(schema).flatMap((name) => (isUsed(name) ? [new Vector(name, schema[name])] : []));
    const typeOf = ({ name, type }) => (type === 'VARCHAR' ? `ENUM ('${labels[name].join("', '")}')` : type);
    await connection.run(`CREATE OR REPLACE TABLE t (${vectors.map((each) => `${each.name} ${typeOf(each)}`)})`);
    const { appender } = await connection.createAppender('t');
    const chunk = api.create_data_chunk(vectors.map((_, at) => api.appender_column_type(appender, at)));
    let filled = 0;
    const append = () => {
      api.data_chunk_set_size(chunk, filled);
      for (const [at, { values, validity }] of vectors.entries()) {
        const vector = api.data_chunk_get_vector(chunk, at);
        api.copy_data_to_vector(vector, 0, values.buffer, 0, values.byteLength);
        api.vector_ensure_validity_writable(vector);
        api.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.length);
        validity.fill(255);
      }
      api.append_data_chunk(appender, chunk);
      filled = 0;
    };
    for (const { length, columns } of batches) {
      for (let from = 0, count; from < length; from += count) {
        count = Math.min(length - from, CHUNK_ROWS - filled);
        for (const vector of vectors) vector.put(columns[vector.name], from, count, filled);
        if ((filled += count) === CHUNK_ROWS) append();
      }
    }
    append();
    api.appender_close_sync(appender);
    const list = Object.keys(schema).map((name) => (isUsed(name) ? name : `NULL::${schema[name]} AS ${name}`));
    const options = 'PARQUET_VERSION v2, COMPRESSION zstd, COMPRESSION_LEVEL 1, DICTIONARY_SIZE_LIMIT 0';
    await connection.run(`COPY (SELECT ${list} FROM t) TO '${path}' (FORMAT parquet, ${options})`);
    flush(path);
  };
}

function elementOf(name, type) {
  const { bytes, precision, scale } = layoutOf(type);
  const physical = { VARCHAR: 'BYTE_ARRAY', BOOLEAN: type, DOUBLE: type }[type] ?? (bytes === 8 ? 'INT64' : 'INT32');
  const converted = { VARCHAR: 'UTF8', TIMESTAMP: 'TIMESTAMP_MICROS', UTINYINT: 'UINT_8', UINTEGER: 'UINT_32' }[type];
  const convertedType = precision ? 'DECIMAL' : converted;
  return { name, type: physical, converted_type: convertedType, precision, scale, repetition_type: 'OPTIONAL' };
}

function hyparquet() {
  return (filename, { schema, labels, batches }) => {
    const columnData = Object.entries(schema).map(([name, type]) => {
      const cellOf = { VARCHAR: (place) => labels[name][place], BOOLEAN: Boolean }[type] ?? Number;
      const data = [];
      for (const { length, columns } of batches) {
        const source = columns[name];
        for (let row = 0; row < length; row++) {
          const value = typeof source === 'number' ? source : source[row];
          data.push(Number.isNaN(value) ? null : cellOf(value));
        }
      }
      return { name, data, encoding: /DECIMAL|TIMESTAMP/.test(type) ? 'DELTA_BINARY_PACKED' : undefined };
    });
    const elements = Object.entries(schema).map(([name, type]) => elementOf(name, type));
    const root = { name: 'root', num_children: elements.length };
    parquetWriteFile({ filename, columnData, schema: [root, ...elements], rowGroupSize: GROUP_ROWS });
    flush(filename);
  };
}

export const WRITERS = {
  slipscope: () => writeColumns,
  DuckDB: duckdb,
  hyparquet,
};
