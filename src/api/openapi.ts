/** The OpenAPI 3.1 document, derived from the declarations. */
import { VERSION } from '../base/package-root.js';
import { SIMULATED_COLUMN, type Analysis } from '../analytics/engine/analysis.js';
import { columnList, type Column, type ColumnType } from '../analytics/engine/results/table.js';
import { FORMAT_NAMES, FORMATS } from './formats.js';
import { servedParameters, type ServedParameter } from './parameters.js';

const JSON_TYPES: Record<ColumnType, string> = {
  text: 'string',
  integer: 'integer',
  number: 'number',
  boolean: 'boolean',
  time: 'string',
  day: 'string',
};

const schemaRef = (name: string): object => ({ $ref: `#/components/schemas/${name}` });
const arrayOf = (items: object): object => ({ type: 'array', items });
const objectOf = (properties: object, required?: string[]): object => ({ type: 'object', properties, required });
const TEXT = { type: 'string' };

export const columnsOf = ({ columns }: Analysis): Column[] => columnList({ ...columns, ...SIMULATED_COLUMN });

/** Times carry no zone, so they are not RFC 3339's `date-time`. */
function columnSchema({ type, description, unit }: Column): object {
  return {
    type: [JSON_TYPES[type], 'null'],
    description: unit ? `${description} [${unit}]` : description,
    ...(type === 'day' && { format: 'date' }),
    ...(type === 'time' && { examples: ['2020-01-01T00:05:00'] }),
    ...(unit && { 'x-unit': unit }),
  };
}

/** Values are text, as on the command line, since many take a word as well as a number. */
function parameterObject({ flag, description, placeholder, fallback, list }: ServedParameter): object {
  const common = {
    name: flag,
    in: 'query',
    description: placeholder ? `${description} (${placeholder})` : description,
  };
  if (!placeholder) return { ...common, schema: { type: 'boolean', default: false } };
  if (!list) return { ...common, schema: { ...TEXT, default: fallback } };
  return { ...common, style: 'form', explode: false, schema: { ...arrayOf(TEXT), default: fallback?.split(',') } };
}

/** OpenAPI allows no slash in the name of a schema. */
const idOf = ({ name }: Analysis): string => name.replace('/', '-');

function operation(analysis: Analysis): object {
  const rows = arrayOf(schemaRef(`${idOf(analysis)}-row`));
  const notes = { notes: arrayOf(TEXT), noteDetails: arrayOf(schemaRef('Note')) };
  const whole = { columns: arrayOf(schemaRef('Column')), rows, ...notes, simulated: { type: 'boolean' } };
  const failure = (description: string): object => ({
    description,
    content: { 'application/json': { schema: schemaRef('Error') } },
  });
  return {
    operationId: idOf(analysis),
    summary: analysis.summary,
    parameters: [...servedParameters(analysis).map(parameterObject), { $ref: '#/components/parameters/format' }],
    responses: {
      200: {
        description: 'The rows. Which columns they have depends on the parameters.',
        headers: { 'Slipscope-Notes': { $ref: '#/components/headers/Notes' } },
        content: {
          [FORMATS.json.mediaType]: { schema: rows },
          [FORMATS.csv.mediaType]: { schema: TEXT },
          [FORMATS.arrow.mediaType]: {},
          [FORMATS.result.mediaType]: { schema: objectOf(whole, Object.keys(whole)) },
        },
      },
      400: failure('A parameter is wrong, or the result has too many rows.'),
      503: failure('The query ran out of time, or too many are waiting.'),
    },
  };
}

export function openApiDocument(analyses: Analysis[]): object {
  const rowSchema = (analysis: Analysis): object =>
    objectOf(Object.fromEntries(columnsOf(analysis).map((each) => [each.name, columnSchema(each)])));
  const column = { name: TEXT, type: { enum: Object.keys(JSON_TYPES) }, description: TEXT, unit: TEXT };
  return {
    openapi: '3.1.0',
    info: {
      title: 'slipscope',
      version: VERSION,
      description: "What storms and flares did to GNSS signals. Read-only; parameters are the commands' flags.",
    },
    // Relative to this document, so that it holds behind a proxy too.
    servers: [{ url: '..' }],
    paths: Object.fromEntries(analyses.map((analysis) => [`/api/${analysis.name}`, { get: operation(analysis) }])),
    components: {
      parameters: {
        format: {
          name: 'format',
          in: 'query',
          description: 'overrides the Accept header',
          schema: { ...TEXT, enum: FORMAT_NAMES, default: 'json' },
        },
      },
      headers: {
        Notes: { description: 'What was left out or assumed: a comma list, each percent-encoded.', schema: TEXT },
      },
      schemas: {
        ...Object.fromEntries(analyses.map((analysis) => [`${idOf(analysis)}-row`, rowSchema(analysis)])),
        Column: objectOf(column, ['name', 'type']),
        Note: objectOf({ code: TEXT, text: TEXT, values: { type: 'object' } }, ['code', 'text']),
        Error: objectOf({ error: TEXT, parameter: TEXT }, ['error']),
      },
    },
  };
}
