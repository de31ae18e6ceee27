/** Making elements. Text only ever goes in as text. */

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const find = (selector: string): HTMLElement => document.querySelector(selector)!;

/** Dates, ranges of time and relations such as `n = 12`, which a line break would garble. */
const UNBROKEN = /(\d{4}-\d\d-\d\d|\d\d:\d\d–\d\d:\d\d|\bn = [\d,]+|[≥<] [\d.]+°)/;

const words = (text: string): (Node | string)[] =>
  text.split(UNBROKEN).map((part, at) => (at % 2 ? element('span', { className: 'unbroken' }, part) : part));

/** Sets `commands` in backticks as code. */
export function prose(text: string): (Node | string)[] {
  return text.split('`').flatMap((part, at) => (at % 2 ? element('code', {}, part) : words(part)));
}

export function button(label: string, onclick: () => void, ariaLabel: string | null = null): HTMLButtonElement {
  return element('button', { type: 'button', onclick, ariaLabel, title: ariaLabel ?? '' }, label);
}

export function setOptions(
  select: HTMLSelectElement,
  options: { value: string; label: string }[],
  value: string,
): void {
  const all = options.some((option) => option.value === value) ? options : [...options, { value, label: value }];
  select.replaceChildren(...all.map((option) => new Option(option.label, option.value)));
  select.value = value;
}
