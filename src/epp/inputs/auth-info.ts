import { randomInt } from 'node:crypto';
import type { z } from 'zod';
import { fields, normalisedText, singleLine } from '../../input/fields';
import type { ElementBuilder, XmlNode } from '../../xml/write';
import type { Dialect } from '../dialect';
import type { Evidence } from '../operation';
import type { Reader } from '../response/reader';
import { ALIASES } from './aliases';

const ROID = /^([^\p{P}\p{Z}\p{C}]|_){1,80}-[^\p{P}\p{Z}\p{C}]{1,8}$/u;

/**
 * A schema for an auth code, which is never altered. An empty code clears it, or creates an object without one (RFC
 * 9154).
 */
export const authInfo = fields(
  {
    pw: singleLine(1024, { mayBeBlank: true }),
    roid: normalisedText(
      (text) => ROID.exec(text.trim())?.[0],
      'must be a repository id such as C123-EXAMPLE',
    ).optional(),
  },
  { shorthand: (pw) => ({ pw }), aliases: { pw: ALIASES.authInfo.filter((alias) => alias !== 'pw') } },
);

export type AuthInfo = z.output<typeof authInfo>;

export function authInfoXml(tag: ElementBuilder, given: AuthInfo | undefined): XmlNode | undefined {
  return given && tag('authInfo', tag('pw', given.pw, { roid: given.roid }));
}

export function readAuthInfo(parent: Reader): string | undefined {
  const code = parent.child('authInfo')?.child('pw')?.exactText() ?? '';
  // Spaces are part of a code, but a line break can only be the registry's indentation.
  return (code.includes('\n') ? code.trim() : code) || undefined;
}

/** Whether the registry shows the code that we sent; `undefined` when it shows none, or only a mask. */
export function showsAuthInfo(shown: string | undefined, sent: string): boolean | undefined {
  return shown === undefined || /^\*+$/.test(shown) ? undefined : shown === sent;
}

export function authInfoEvidence(shown: string | undefined, asked: AuthInfo | undefined): Evidence[] {
  return asked ? [showsAuthInfo(shown, asked.pw)] : [];
}

const CHARACTER_CLASSES = ['ABCDEFGHJKLMNPQRSTUVWXYZ', 'abcdefghijkmnopqrstuvwxyz', '23456789', '!#%+-='];
const ALPHABET = CHARACTER_CLASSES.join('');
/** 16 characters give about 95 bits. Some registries accept no more, and others no fewer. */
const COMMON_LENGTH = 16;
/**
 * 25 characters give about 149 bits. 22 would give 128, but a registry that counts only letters and digits needs 25.
 */
export const STRONG_LENGTH = 25;

export function authCodeLength(dialect: Pick<Dialect, 'authCodeLength' | 'secureAuthInfo'>): number {
  return dialect.authCodeLength ?? (dialect.secureAuthInfo ? STRONG_LENGTH : COMMON_LENGTH);
}

/** Generates an auth code with upper and lower case, a digit and a symbol, as the strictest common policies require. */
export function randomAuthCode(length = COMMON_LENGTH): string {
  for (;;) {
    const characters = Array.from({ length }, () => ALPHABET.charAt(randomInt(ALPHABET.length)));
    const code = characters.join('');
    // A leading sign would be a formula in a spreadsheet, or a flag on a command line.
    if (/^\w/.test(code) && CHARACTER_CLASSES.every((kind) => characters.some((one) => kind.includes(one))))
      return code;
  }
}
