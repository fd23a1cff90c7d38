import { z } from 'zod';
import { fields, mapOf, trueOrFalse, wholeNumber } from '../../input/fields';
import { omitUndefined } from '../../util/values';
import { elementBuilder } from '../../xml/write';
import { withInfoExtension } from '../adapt';
import { URIS } from '../namespaces';
import { defineParser } from '../response/response';
import { defineCommandExtension, defineExtension, forEachCommand } from './extension';

// TTLs of DNS records (RFC 9803).
const tag = elementBuilder(URIS.ttl, 'ttl');

const LISTED_TYPES = ['NS', 'DS', 'DNAME', 'A', 'AAAA'];

/**
 * A schema for TTLs in seconds, by record type. `""` in a request becomes `null`, which means the registry's default.
 */
const ttls = mapOf(
  (key) => /^(A|[A-Z][A-Z\d-]{0,30}[A-Z\d])$/.exec(key.toUpperCase())?.[0],
  'must be a record type such as NS',
  z.preprocess((given) => (given === '' ? null : given), wholeNumber(0, 2 ** 31 - 1).nullable()),
)
  .refine((given) => Object.keys(given).length > 0, 'must name a record type')
  .refine(
    (given) => Object.keys(given).filter((type) => !LISTED_TYPES.includes(type)).length <= 1,
    `may have only one type besides ${LISTED_TYPES.join(', ')}`,
  );

function ttlsXml(given: z.output<typeof ttls>) {
  return Object.entries(given).map(([type, seconds]) =>
    tag('ttl', seconds ?? undefined, LISTED_TYPES.includes(type) ? { for: type } : { for: 'custom', custom: type }),
  );
}

const ttlInfo = defineParser(URIS.ttl, 'infData', (reader) => ({
  records: reader.all('ttl').map((record) => {
    const listed = record.attribute('for');
    return omitUndefined({
      type: listed === 'custom' ? record.attribute('custom') : listed,
      ttl: /^\d{1,15}$/.test(record.element.text.trim()) ? Number(record.text()) : undefined,
      min: record.numberAttribute('min'),
      default: record.numberAttribute('default'),
      max: record.numberAttribute('max'),
    });
  }),
}));

const infoXml = (policy: boolean) => tag('info', undefined, { policy: String(policy) });

const update = defineCommandExtension({
  input: ttls,
  xml: (given) => tag('update', ttlsXml(given)),
  // The look-up asks for the policy, because only then does the registry list every type with its default TTL.
  adaptWrite: (_, write) => withInfoExtension(write, infoXml(true)),
  evidence(given, info) {
    const { records = [] } = (info.extension?.ttl ?? {}) as Partial<ReturnType<typeof ttlInfo.read>>;
    return Object.entries(given).map(([type, seconds]) => {
      const record = records.find((one) => one.type === type);
      const [current, wanted] = [record?.ttl ?? record?.default, seconds ?? record?.default];
      return current === undefined || wanted === undefined ? undefined : current === wanted;
    });
  },
});

export const ttl = defineExtension({
  name: 'ttl',
  uris: [URIS.ttl],
  parsers: [ttlInfo],
  commands: {
    ...forEachCommand(
      ['createDomain', 'createHost'],
      defineCommandExtension({ input: ttls, xml: (given) => tag('create', ttlsXml(given)) }),
    ),
    ...forEachCommand(['updateDomain', 'updateHost'], update),
    ...forEachCommand(
      ['infoDomain', 'infoHost'],
      defineCommandExtension({
        input: fields({ policy: trueOrFalse.default(false) }),
        xml: ({ policy }) => infoXml(policy),
      }),
    ),
  },
});
