import type { z } from 'zod';
import { valueEvidence } from '../../epp/common/update';
import { defineCommandExtension, defineExtension } from '../../epp/extensions/extension';
import { orCleared, token } from '../../epp/inputs/names';
import { defineParser } from '../../epp/response/response';
import { fields, oneOf, trueOrFalse } from '../../input/fields';
import { omitUndefined } from '../../util/values';
import { elementBuilder } from '../../xml/write';
import { NOMINET_URIS } from './uris';

const tag = elementBuilder(NOMINET_URIS['contact-nom-ext'], 'contact-nom-ext');

// prettier-ignore
const TYPES = [
  'LTD', 'PLC', 'IND', 'FIND', 'RCHAR', 'SCH', 'LLP', 'STRA', 'PTNR', 'GOV', 'CRC', 'STAT', 'FCORP', 'IP', 'FOTHER',
  'OTHER', 'UNKNOWN',
] as const;

const text = orCleared(token(1, 255)).optional();

const details = fields(
  { tradName: text, type: oneOf(TYPES).optional(), coNo: text, optOut: trueOrFalse.optional() },
  { aliases: { tradName: ['trad-name'], coNo: ['co-no'], optOut: ['opt-out'] } },
).refine((given) => Object.keys(omitUndefined(given)).length > 0, 'must have tradName, type, coNo or optOut');

function detailsXml({ tradName, type, coNo, optOut }: z.output<typeof details>) {
  return [
    tag.optional('trad-name', tradName),
    tag.optional('type', type),
    tag.optional('co-no', coNo),
    optOut !== undefined && tag('opt-out', optOut ? 'Y' : 'N'),
  ];
}

const detailsParser = defineParser(NOMINET_URIS['contact-nom-ext'], 'infData', (reader) => ({
  tradName: reader.textOf('trad-name'),
  type: reader.textOf('type'),
  coNo: reader.textOf('co-no'),
  optOut: reader.flagOf('opt-out'),
}));

export const nominetContact = defineExtension({
  name: 'nominet',
  aliases: ['contact-nom-ext'],
  uris: [NOMINET_URIS['contact-nom-ext']],
  parsers: [detailsParser],
  commands: {
    createContact: defineCommandExtension({ input: details, xml: (given) => tag('create', detailsXml(given)) }),
    updateContact: defineCommandExtension({
      input: details,
      isErasedIfOmitted: true,
      xml: (given) => tag('update', detailsXml(given)),
      evidence(given, info) {
        const current = info.extension?.nominet as ReturnType<typeof detailsParser.read> | undefined;
        if (!current) return [undefined];
        const evidence = (['tradName', 'type', 'coNo'] as const).flatMap((field) =>
          valueEvidence(current[field], given[field]),
        );
        if (given.optOut === undefined) return evidence;
        return [...evidence, current.optOut === undefined ? undefined : current.optOut === given.optOut];
      },
    }),
  },
});
