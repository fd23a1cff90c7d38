import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SearchResult } from '../public';
import { inUnicode } from '../terms';

/** tsc copies nothing, so these are read from the sources, which the package includes. */
const ASSETS = join(__dirname, '../../../../src/search/page/assets');

const WORDS = {
  unregistered: 'Available',
  likely: 'Probably available',
  registered: 'Taken',
  unsupported: 'Not offered',
  invalid: 'Not a valid name',
  unknown: 'No answer',
};

export type Page = ReturnType<typeof loadPage>;

/** One document with its style and script inside, which its policy allows by their hashes and allows nothing else. */
export function loadPage() {
  // A browser hashes the text after it has made every line break a plain one.
  const read = (name: string) => readFileSync(join(ASSETS, name), 'utf8').replace(/\r\n?/g, '\n');
  const [style, script] = [read('page.css'), read('page.js')];
  const hashOf = (text: string) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const policy = [
    `default-src 'none'; style-src ${hashOf(style)}; script-src ${hashOf(script)}; connect-src 'self'`,
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  ].join('; ');

  return {
    headers: {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': policy,
      'referrer-policy': 'same-origin',
    },

    /** It looks nothing up. A browser without scripts is sent on to the plain page. */
    live(q: string, suffixes: string[], maxNames: number): string {
      const plainAddress = `?${new URLSearchParams({ q, plain: '1' }).toString()}`;
      const onward = `<noscript><meta http-equiv="refresh" content="0;url=${escape(plainAddress)}"></noscript>`;
      const tiles = suffixes.map((suffix) => tile('', `.${inUnicode(suffix)}`, `data-suffix="${escape(suffix)}"`));
      const facts = `data-words="${escape(JSON.stringify(WORDS))}" data-max-names="${maxNames}"`;
      const list = `<ul id="names" aria-label="Names" ${facts}>${tiles.join('')}</ul>`;
      const blank = `<template id="blank">${tile('', '', '')}</template>`;
      const top = opening(q, style, { head: q === '' ? '' : onward, field: `<noscript>${PLAIN}</noscript>` });
      return `${top}${list}</main>${blank}<script type="module">${script}</script></body></html>`;
    },

    /** Sent piece by piece, so that a browser shows each answer when it comes. */
    async *plain(q: string, results: AsyncIterable<SearchResult>) {
      yield `${opening(q, style, { field: PLAIN })}<ul id="names" aria-label="Names">`;
      for await (const result of results) yield tileOf(result);
      yield '</ul></main></body></html>';
    },

    refused: (q: string, notice: string) => `${opening(q, style, { field: PLAIN, notice })}</main></body></html>`,
  };
}

const PLAIN = '<input type="hidden" name="plain" value="1">';

function opening(q: string, style: string, { head = '', field = '', notice = '' }): string {
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex"><title>Find a domain</title>${head}<style>${style}</style></head>
<body><header><form role="search"><h1><label for="q">Find a domain</label></h1>
<div class="field"><input id="q" name="q" type="search" value="${escape(q)}" placeholder="A word or a name" autofocus
maxlength="300" autocomplete="off" autocapitalize="none" spellcheck="false" enterkeyhint="search">${field}
<button>Search</button></div></form><p id="notice" role="status">${escape(notice)}</p></header><main>`;
}

function tileOf({ domain, availability, authoritative, price }: SearchResult): string {
  const name = inUnicode(domain);
  const dot = name.includes('.') ? name.indexOf('.') : name.length;
  const state = availability === 'unregistered' && !authoritative ? 'likely' : availability;
  const { value = 1, unit = 'y' } = price?.period ?? {};
  const cost = price && `${price.amount} ${price.currency}${value === 1 && unit === 'y' ? '' : ` / ${value}${unit}`}`;
  const attributes = `data-state="${state}"${price?.premium ? ' data-premium' : ''}`;
  return tile(name.slice(0, dot), name.slice(dot), attributes, WORDS[state], cost);
}

function tile(label: string, suffix: string, attributes: string, status = '', price = ''): string {
  const part = (kind: string, text: string) => `<span class="${kind}">${escape(text)}</span>`;
  const name = `<bdi class="name" dir="ltr">${part('label', label)}<wbr>${part('suffix', suffix)}</bdi>`;
  return `<li tabindex="-1" ${attributes}>${name} ${part('status', status)} ${part('price', price)}</li>`;
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
