import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../../scripts/harness/paths';

/** `page` is a path under docs/. */
export const readPage = (page) => readFileSync(join(projectRoot, 'docs', page), 'utf8');

/** A page's fenced code blocks, in order, each with the prose that leads up to it. */
export const blocksOf = (page) =>
  [...readPage(page).matchAll(/([^]*?)^```(\w*)\n([^]*?)^```$/gm)].map(([, prose, language, text]) => ({
    prose,
    language,
    text,
  }));

export const examplesOn = (page, language) =>
  blocksOf(page)
    .filter((block) => block.language === language)
    .map(({ text }) => text);

export const commandsOn = (page) => examplesOn(page, 'sh').join('').trim().split('\n');
