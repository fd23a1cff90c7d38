import { fields } from '../../input/fields';
import { vocabulary } from '../../xml/write';
import { firstNegotiated } from '../../epp/dialect';
import { token } from '../../epp/inputs/names';
import { URIS } from '../../epp/namespaces';
import { defineParser } from '../../epp/response/response';
import { defineCommandExtension, type Extension } from '../../epp/extensions/extension';

const tag = vocabulary(URIS.idn, 'idn');
const verisign = vocabulary(URIS.idnLang, 'idnLang');

export const idn = {
  name: 'idn',
  uris: [URIS.idn, URIS.idnLang],
  parsers: [
    defineParser(URIS.idn, 'data', (reader) => ({ table: reader.textOf('table'), uname: reader.textOf('uname') })),
    defineParser(URIS.idnLang, 'tag', (reader) => ({ table: reader.text() })),
  ],
  fits: {
    createDomain: defineCommandExtension({
      input: fields({ table: token(1, 255), uname: token(1, 255).optional() }, { shorthand: (table) => ({ table }) }),
      // Verisign takes only the language. `uname` says nothing that the name does not.
      xml: ({ table, uname }, dialect) =>
        firstNegotiated(dialect, URIS.idn, URIS.idnLang) === URIS.idnLang
          ? verisign('tag', table)
          : tag('data', [tag('table', table), tag.optional('uname', uname)]),
    }),
  },
} satisfies Extension;
