/** A site's pages beside the dashboards: the method, and the data with its inputs and credits. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Marked } from 'marked';
import type { Inputs } from '../../analytics/holdings/inputs.js';
import { creditsHtml } from './credits.js';
import { code, documentPage, escapeMarkup, link, table } from './document.js';
import { MANIFEST } from './site-files.js';

export interface Provenance extends Inputs {
  version: string;
  simulated: boolean;
  days: string[];
  controlDays: string[];
  events: string[];
}

export interface Download {
  subject: string;
  title: string;
  caption: string;
  path: string;
  rows: number;
}

const METHODS = ['slips', 'jumps', 'snr', 'tec', 'events'];
const MENU = [
  link('index.html', '← Dashboards'),
  link('method.html', 'Method'),
  link('data.html', 'Data and credits'),
  '<hr>',
];

const warning = ({ simulated }: Provenance): string =>
  simulated ? '<p class="simulated">Simulated data: no real receiver recorded this.</p>' : '';

const slug = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^\w\- ]/g, '')
    .replaceAll(' ', '-');

/** Headings go one level down, and links to pages that are not here become plain text. */
function renderMethod(name: string, markdown: string, names: string[]): string {
  const marked = new Marked({
    renderer: {
      heading({ tokens, text, depth }) {
        const id = depth === 1 ? name : `${name}-${slug(text)}`;
        return `<h${depth + 1} id="${id}">${this.parser.parseInline(tokens)}</h${depth + 1}>\n`;
      },
      link({ href, tokens }) {
        const html = this.parser.parseInline(tokens);
        if (/^https?:/.test(href)) return link(href, html);
        const [file, part] = href.split('#');
        const target = file.replace(/\.md$/, '') || name;
        return names.includes(target) ? link(`#${target}${part ? `-${part}` : ''}`, html) : html;
      },
      image: ({ text }) => escapeMarkup(text),
    },
  });
  return marked.parse(markdown, { async: false });
}

export function methodPage(docsFolder: string, provenance: Provenance): string {
  const pathOf = (name: string): string => join(docsFolder, `${name}.md`);
  const names = [...METHODS, ...(provenance.simulated ? ['simulator'] : [])].filter((name) => existsSync(pathOf(name)));
  const texts = names.map((name) => readFileSync(pathOf(name), 'utf8'));
  const titles = texts.map((text, at) => link(`#${names[at]}`, escapeMarkup(/^# (.*)/.exec(text)?.[1] ?? names[at])));
  const lead = `<p>From the manual of slipscope ${provenance.version}, which computed this site. Measured figures on this page are of its own tests.</p>`;
  const sections = texts.map((text, at) => renderMethod(names[at], text, names));
  return documentPage('Method', [...MENU, ...titles], [warning(provenance), lead, ...sections].join('\n'));
}

export function dataPage(provenance: Provenance, downloads: Download[]): string {
  const { version, days, controlDays, events, files, publishers, simulated } = provenance;
  const listed = (label: string, names: string[]): string =>
    names.length > 0 ? ` ${label}: ${escapeMarkup(names.join(', '))}.` : '';
  const tables = [...new Set(downloads.map(({ subject }) => subject))].sort().map((subject) => {
    const rows = downloads
      .filter((each) => each.subject === subject)
      .map(({ title, caption, path, rows }) => [
        link(path, escapeMarkup(title)),
        rows.toLocaleString('en'),
        `<small>${escapeMarkup(caption)}</small>`,
      ]);
    return `<details><summary>${escapeMarkup(subject)} <small>${rows.length} files</small></summary>${table(['CSV', 'Rows', 'What it holds'], rows)}</details>`;
  });
  const inputs = files.map(({ name, kind, sha256 }) => [
    code(name),
    escapeMarkup(kind),
    `<small>${code(sha256)}</small>`,
  ]);
  return documentPage(
    'Data and credits',
    [...MENU, ...['Downloads', 'Credits', 'Inputs'].map((title) => link(`#${slug(title)}`, title))],
    `${warning(provenance)}
<p>Computed by slipscope ${version}.${listed('Days', days)}${listed('Control days', controlDays)}${listed('Events', events)}</p>
<h2 id="downloads">Downloads</h2>
<p>The data of each figure as its page opens. For other filters, use the buttons on the figure. Times are GPS time unless a column ends in <code>_utc</code>.</p>
${tables.join('\n')}
<h2 id="credits">Credits</h2>
${creditsHtml(publishers, simulated)}
<p>The publishers' own terms apply to any further use.</p>
<h2 id="inputs">Inputs</h2>
<p>The files of these days, with the products that reach them. ${link(MANIFEST, code(MANIFEST))} has the same for programs.</p>
${table(['File', 'Kind', 'SHA-256'], inputs)}`,
  );
}

/** The dashboards' own page, reading from the site and leading to its other pages. */
export function indexPage(appHtml: string, { version }: Provenance): string {
  const scripts = ['data/contents.js', 'published.js'].map((path) => `<script defer src="${path}"></script>`).join('');
  const links = [link('method.html', 'Method'), link('data.html', 'Data, credits and inputs')].join(' · ');
  if (!appHtml.includes('<script') || !appHtml.includes('<footer>'))
    throw new Error('The built app is out of date; run `npm run build`.');
  return appHtml
    .replace('<script', `${scripts}<script`)
    .replace(/<footer>.*<\/footer>/s, `<footer>${links} · Published with slipscope ${version}</footer>`);
}
