/** The reference page at /api/, derived from the declarations. */
import { VERSION } from '../base/package-root.js';
import type { Analysis } from '../analytics/engine/analysis.js';
import { code, documentPage, escapeMarkup, link, table } from '../dashboards/export/document.js';
import { FORMATS } from './formats.js';
import { columnsOf } from './openapi.js';
import { servedParameters } from './parameters.js';
import type { QueryBounds } from './queue.js';

const folded = (title: string, count: number, html: string): string =>
  `<details><summary>${title} <small>${count}</small></summary>${html}</details>`;

/** `day` is one that the lake holds, so that the examples answer. */
function section(analysis: Analysis, day: string | undefined): string {
  const { name, summary, argument } = analysis;
  const served = servedParameters(analysis);
  const parameters = served.map(({ flag, placeholder, list, fallback, description }) => [
    code(flag),
    escapeMarkup(placeholder?.replaceAll('|', ' | ') ?? 'true | false') + (list ? ' <small>list</small>' : ''),
    fallback ? code(fallback) : '',
    escapeMarkup(description),
  ]);
  const columns = columnsOf(analysis).map((column) => [
    code(column.name),
    ...[column.type, column.unit ?? '', column.description].map(escapeMarkup),
  ]);
  const dayFlag = argument === 'event' ? argument : served.find(({ flag }) => flag === 'day')?.flag;
  const query = day && dayFlag ? `?${dayFlag}=${day}` : '';
  const inFormat = (format: string): string => link(`${name}${query ? `${query}&` : '?'}format=${format}`, format);
  return `<h2 id="${name}">${code(`GET /api/${name}`)}</h2>
<p>${escapeMarkup(summary)}.</p>
<p>Try ${link(name + query, code(`/api/${name}${query}`))}, or as ${['csv', 'arrow', 'result'].map(inFormat).join(', ')}.</p>
${folded('Parameters', parameters.length, table(['Name', 'Value', 'Default', 'Meaning'], parameters))}
${folded('Columns', columns.length, table(['Name', 'Type', 'Unit', 'Meaning'], columns))}`;
}

export function referencePage(analyses: Analysis[], bounds: QueryBounds, origin: string, day?: string): string {
  const formats = Object.entries(FORMATS).map(([name, each]) => [code(name), code(each.mediaType), each.description]);
  const example = `${origin}/api/slips?${day ? `day=${day}&` : ''}by=time,band&format=csv`;
  const menu = [link('../', '← Dashboards'), link('openapi.json', 'openapi.json'), '<hr>'];
  return documentPage(
    'slipscope API',
    [...menu, ...analyses.map(({ name }) => link(`#${name}`, code(name)))],
    `<p>Version ${VERSION}. Each analysis is a route, and its command's flags are the parameters. Lists take commas and any
letter case. Times are GPS time unless a column ends in <code>_utc</code>, and a missing value is null.</p>
<pre>${code(`curl '${example}'\npandas.read_csv('${example}')`)}</pre>
${table(['<code>format=</code>', 'or <code>Accept:</code>', 'Answer'], formats)}
<p><strong>Read the notes</strong> before quoting a number: they say what was left out or assumed, and why a result is empty.
They are in <code>format=result</code>, and percent-encoded in the <code>Slipscope-Notes</code> header.</p>
<p>A wrong parameter gets a 400 with <code>{"error", "parameter"}</code>. A query may return
${bounds.maxRows.toLocaleString('en')} rows and run for ${bounds.maxSeconds} s, after which it gets a 503. The API is read-only.</p>
${analyses.map((analysis) => section(analysis, day)).join('\n')}`,
  );
}
