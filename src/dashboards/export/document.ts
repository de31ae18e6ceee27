/** A page of prose and tables that needs no script and no other file. */

export function escapeMarkup(text: string): string {
  // XML allows no control characters, even as references.
  return text.replace(/[^\P{Cc}\n\t]/gu, '?').replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export const code = (text: string): string => `<code>${escapeMarkup(text)}</code>`;
export const link = (address: string, html: string): string => `<a href="${escapeMarkup(address)}">${html}</a>`;

/** Cells are HTML. */
export function table(headings: string[], rows: string[][]): string {
  const line = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((c) => `<${tag}>${c}</${tag}>`).join('')}</tr>`;
  return `<table tabindex="0"><thead>${line('th', headings)}</thead><tbody>${rows.map((row) => line('td', row)).join('\n')}</tbody></table>`;
}

const STYLE = `
:root { color-scheme: light dark; --ink: #1f252c; --muted: #5d6672; --faint: #e1e4e8; --wash: #f3f5f7; --paper: #fff; --link: #0066a1 }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e2e6eb; --muted: #9aa3ae; --faint: #30363e; --wash: #232830; --paper: #191d22; --link: #6cbdee }
}
* { box-sizing: border-box }
body { display: grid; grid-template-columns: 12rem minmax(0, 56rem); gap: 2.5rem; justify-content: center; margin: 0;
  padding: 2rem 1rem 4rem; color: var(--ink); background: var(--paper); font: 15px/1.55 system-ui, sans-serif }
nav { position: sticky; top: 2rem; align-self: start; display: flex; flex-direction: column; gap: .3rem }
nav a { text-decoration: none } nav a:hover { text-decoration: underline }
nav hr { width: 100%; border: 0; border-top: 1px solid var(--faint) }
a { color: var(--link) }
h1 { margin: 0 0 .75rem; font-size: 1.8rem; line-height: 1.2 }
h2 { margin: 2.5rem 0 .5rem; padding-top: 1rem; border-top: 1px solid var(--faint); font-size: 1.3rem }
h3 { margin: 1.5rem 0 .4rem; font-size: 1.05rem }
code { font: .88em ui-monospace, monospace } h2 code { font-size: 1em }
p code, li code { padding: .1em .3em; border-radius: 3px; background: var(--wash); overflow-wrap: anywhere }
pre { padding: .75rem 1rem; border-radius: 6px; background: var(--wash); overflow-x: auto }
table { display: block; max-width: 100%; margin: .75rem 0; overflow-x: auto; border-collapse: collapse; font-size: .92em }
th, td { padding: .3rem 1rem .3rem 0; border-bottom: 1px solid var(--faint); text-align: left; vertical-align: top }
th, small { color: var(--muted) } td:first-child code { white-space: nowrap }
summary { margin: .4rem 0; cursor: pointer; font-weight: 600 }
.simulated { padding: .5rem 1rem; border-radius: 6px; color: #1f252c; background: #f0cd28; font-weight: 600 }
@media (max-width: 46rem) {
  body { display: block; padding-top: 1rem }
  nav { position: static; flex-flow: row wrap; gap: .3rem 1rem; margin-bottom: 1.5rem } nav hr { margin: 0 }
}`;

/** `menu` and `body` are HTML. */
export function documentPage(title: string, menu: string[], body: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escapeMarkup(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<nav aria-label="Contents">${menu.join('\n')}</nav>
<main>
<h1>${escapeMarkup(title)}</h1>
${body}
</main>
</body>
</html>
`;
}
