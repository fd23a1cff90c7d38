import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SearchResult } from '../public';
import { toDisplayName } from '../terms';

/** tsc does not copy assets, so they are read from the source folder, which the package includes. */
const ASSETS = join(__dirname, '../../../../src/search/page/assets');

const STATUS_TEXTS = {
  unregistered: 'Available',
  likely: 'Probably available',
  registered: 'Taken',
  unsupported: 'Not offered',
  invalid: 'Not a valid name',
  unknown: 'No answer',
};

export type Page = ReturnType<typeof loadPage>;

/** Loads the search page. Its style and script are inline, and its Content Security Policy allows only their hashes. */
export function loadPage() {
  // Browsers normalise line breaks to LF before they hash the text, so we do the same.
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

    /** The page whose script searches over a WebSocket. A browser without scripts is redirected to the plain page. */
    live(q: string, suffixes: string[], maxNames: number): string {
      const plainAddress = `?${new URLSearchParams({ q, plain: '1' }).toString()}`;
      const redirect = `<noscript><meta http-equiv="refresh" content="0;url=${escapeHtml(plainAddress)}"></noscript>`;
      const tiles = suffixes.map((suffix) =>
        tile('', `.${toDisplayName(suffix)}`, `data-suffix="${escapeHtml(suffix)}"`),
      );
      const dataAttributes = `data-words="${escapeHtml(JSON.stringify(STATUS_TEXTS))}" data-max-names="${maxNames}"`;
      const list = `<ul id="names" aria-label="Names" ${dataAttributes}>${tiles.join('')}</ul>`;
      const blank = `<template id="blank">${tile('', '', '')}</template>`;
      const top = pageStart(q, style, { head: q === '' ? '' : redirect, field: `<noscript>${PLAIN_FIELD}</noscript>` });
      return `${top}${list}</main>${blank}<script type="module">${script}</script></body></html>`;
    },

    /** The page that needs no script. It is streamed, so that the browser shows each result as it arrives. */
    async *plain(q: string, results: AsyncIterable<SearchResult>) {
      yield `${pageStart(q, style, { field: PLAIN_FIELD })}<ul id="names" aria-label="Names">`;
      for await (const result of results) yield resultTile(result);
      yield '</ul></main></body></html>';
    },

    refused: (q: string, notice: string) =>
      `${pageStart(q, style, { field: PLAIN_FIELD, notice })}</main></body></html>`,
  };
}

const PLAIN_FIELD = '<input type="hidden" name="plain" value="1">';

function pageStart(q: string, style: string, { head = '', field = '', notice = '' }): string {
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex"><title>Find a domain</title>${head}<style>${style}</style></head>
<body><header><form role="search"><h1><label for="q">Find a domain</label></h1>
<div class="field"><input id="q" name="q" type="search" value="${escapeHtml(q)}" placeholder="A word or a name" autofocus
maxlength="300" autocomplete="off" autocapitalize="none" spellcheck="false" enterkeyhint="search">${field}
<button>Search</button></div></form><p id="notice" role="status">${escapeHtml(notice)}</p></header><main>`;
}

function resultTile({ domain, availability, authoritative, price }: SearchResult): string {
  const name = toDisplayName(domain);
  const dot = name.includes('.') ? name.indexOf('.') : name.length;
  const state = availability === 'unregistered' && !authoritative ? 'likely' : availability;
  const { value = 1, unit = 'y' } = price?.period ?? {};
  const cost = price && `${price.amount} ${price.currency}${value === 1 && unit === 'y' ? '' : ` / ${value}${unit}`}`;
  const attributes = `data-state="${state}"${price?.premium ? ' data-premium' : ''}`;
  return tile(name.slice(0, dot), name.slice(dot), attributes, STATUS_TEXTS[state], cost);
}

function tile(label: string, suffix: string, attributes: string, status = '', price = ''): string {
  const part = (kind: string, text: string) => `<span class="${kind}">${escapeHtml(text)}</span>`;
  const name = `<bdi class="name" dir="ltr">${part('label', label)}<wbr>${part('suffix', suffix)}</bdi>`;
  return `<li tabindex="-1" ${attributes}>${name} ${part('status', status)} ${part('price', price)}</li>`;
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
