import { omitUndefined } from '../../util/values';
import { elementBuilder, type XmlNode } from '../../xml/write';
import { URIS } from '../namespaces';
import { normaliseDate } from '../response/dates';
import { defineParser, type Response } from '../response/response';
import { defineExtension } from './extension';

// Login security (RFC 8807).
const tag = elementBuilder(URIS.loginSec, 'loginSec');

const MAX_STANDARD_PASSWORD_LENGTH = 16;
const PASSWORD_PLACEHOLDER = '[LOGIN-SECURITY]';

const securityData = defineParser(URIS.loginSec, 'loginSecData', (reader) => ({
  events: reader.all('event').map((event) => {
    const exDate = event.attribute('exDate');
    return omitUndefined({
      type: event.attribute('type'),
      name: event.attribute('name'),
      level: event.attribute('level'),
      exDate: exDate && normaliseDate(exDate),
      value: event.attribute('value'),
      duration: event.attribute('duration'),
      message: event.text(),
    });
  }),
}));

export const loginSec = defineExtension({
  name: 'loginSec',
  uris: [URIS.loginSec],
  commands: {},
  parsers: [securityData],
});

export function securityEvents({ extension }: Response) {
  return (extension?.loginSec as ReturnType<typeof securityData.read> | undefined)?.events ?? [];
}

/** Moves each password that is too long for the login itself into the extension. */
export function withLongPasswords(pw: string, newPW?: string): { pw: string; newPW?: string; node?: XmlNode } {
  const ifTooLong = (password = '') =>
    Array.from(password).length > MAX_STANDARD_PASSWORD_LENGTH ? password : undefined;
  return {
    pw: ifTooLong(pw) ? PASSWORD_PLACEHOLDER : pw,
    newPW: ifTooLong(newPW) ? PASSWORD_PLACEHOLDER : newPW,
    node: tag.optional('loginSec', [tag.optional('pw', ifTooLong(pw)), tag.optional('newPW', ifTooLong(newPW))]),
  };
}
