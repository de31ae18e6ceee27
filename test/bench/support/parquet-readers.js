// Three ways from a Parquet file to columns of doubles, NaN for null, with text as numbers.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import api from '@duckdb/node-bindings';
import { parquetRead } from 'hyparquet';
import { readGroups } from '../../../dist/lake/parquet/read/file.js';
import { layoutOf } from './parquet-writers.js';

function slipscope() {
  return (path, schema, take) => {
    for (const group of readGroups(path)) for (const name in schema) take(group.column(name));
  };
}

/** A vector as DuckDB holds it, so that it casts nothing. A short text lies in the vector: its first bytes number it. */
function copyVector(vector, type, out) {
  const { bytes: width, factor } = type === 'VARCHAR' ? { bytes: 16 } : layoutOf(type);
  const { buffer, byteOffset } = api.vector_get_data(vector, out.length * width);
  const words = new Int32Array(buffer, byteOffset, (out.length * width) / 4);
  if (type === 'DOUBLE') out.set(new Float64Array(buffer, byteOffset, out.length));
  else if (width === 16) for (let row = 0; row < out.length; row++) out[row] = words[4 * row + 1];
  else if (width === 4) for (let row = 0; row < out.length; row++) out[row] = words[row] / factor;
  else
    for (let row = 0; row < out.length; row++)
      out[row] = ((words[2 * row] >>> 0) + words[2 * row + 1] * 2 ** 32) / factor;
  const validity = api.vector_get_validity(vector, 8 * Math.ceil(out.length / 64));
  if (validity) for (let row = 0; row < out.length; row++) if (!(validity[row >> 3] & (1 << (row & 7)))) out[row] = NaN;
  return out;
}

async function duckdb() {
  const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  const space = new Float64Array(api.vector_size());
  return async (path, schema, take) => {
    const names = Object.keys(schema);
    const result = await connection.stream(`SELECT ${names} FROM read_parquet('${path}', hive_partitioning = false)`);
    for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
      for (const [at, name] of names.entries()) {
        const vector = api.data_chunk_get_vector(chunk.chunk, at);
        take(copyVector(vector, schema[name], space.subarray(0, chunk.rowCount)));
      }
    }
  };
}

function hyparquet() {
  const options = {
    compressors: { GZIP: (bytes) => gunzipSync(bytes) },
    parsers: { timestampFromMicroseconds: Number },
  };
  return (path, schema, take) => {
    const onChunk = ({ columnName: name, columnData: cells }) => {
      const places = schema[name] === 'VARCHAR' && new Map();
      const placeOf = (text) => places.get(text) ?? places.set(text, places.size).size - 1;
      const values = new Float64Array(cells.length);
      for (let row = 0; row < cells.length; row++) values[row] = (places ? placeOf(cells[row]) : cells[row]) ?? NaN;
      take(values);
    };
    const { buffer, byteOffset, length } = readFileSync(path);
    const file = buffer.slice(byteOffset, byteOffset + length);
    return parquetRead({ file, columns: Object.keys(schema), onChunk, ...options });
  };
}

export const READERS = { slipscope, DuckDB: duckdb, hyparquet };
