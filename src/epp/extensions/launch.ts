import { z } from 'zod';
import { fields, listOf, normalisedText, oneOf, trueOrFalse } from '../../input/fields';
import { omitUndefined } from '../../util/values';
import { elementBuilder } from '../../xml/write';
import { neverAssumeUnapplied, withInfoExtension } from '../adapt';
import { token } from '../inputs/names';
import { timestamp } from '../inputs/timestamp';
import { URIS } from '../namespaces';
import type { Reader } from '../response/reader';
import { defineParser, type Response } from '../response/response';
import { defineCommandExtension, defineExtension, NO_EVIDENCE } from './extension';

// Launch phases (RFC 8334).
const tag = elementBuilder(URIS.launch, 'launch');
const smd = elementBuilder('urn:ietf:params:xml:ns:signedMark-1.0', 'smd');

const word = token(1, 255);
const phase = oneOf(['sunrise', 'landrush', 'claims', 'open', 'custom']);
const inPhase = { phase, phaseName: word.optional() };
const validatorID = word.optional();
const aliases = { applicationID: ['applicationId'], notices: ['notice'], codes: ['code'], encodedSignedMark: ['smd'] };

const encodedMark = normalisedText(
  (text) => {
    // In a signed mark data (SMD) file from the Trademark Clearinghouse, the mark is between two marker lines.
    const [, between = text] = text.split(/-----(?:BEGIN|END) ENCODED SMD-----/);
    const mark = between.replace(/\s/g, '');
    return mark !== '' && Buffer.from(mark, 'base64').toString('base64') === mark ? mark : undefined;
  },
  'must be base64, or the text of an SMD file',
  z.string(),
);

const creation = fields(
  {
    ...inPhase,
    type: oneOf(['application', 'registration']).optional(),
    encodedSignedMark: listOf(encodedMark).default([]),
    codes: listOf(fields({ code: word, validatorID }, { shorthand: (code) => ({ code }) })).default([]),
    notices: listOf(fields({ noticeID: word, validatorID, notAfter: timestamp, acceptedDate: timestamp })).default([]),
  },
  { aliases },
).refine(
  (given) => given.codes.length === 0 || given.encodedSignedMark.length === 0,
  'may have codes or encodedSignedMark, not both',
);

interface Phase {
  phase?: string;
  phaseName?: string;
  applicationID?: string;
}

function identifiersXml(given: Phase) {
  return [
    tag.optional('phase', given.phase, { name: given.phaseName }),
    tag.optional('applicationID', given.applicationID),
  ];
}

/** The extension for an update or delete of an application. `verify` looks up the application, not the domain. */
const applicationExtension = (verb: string) =>
  defineCommandExtension({
    input: fields({ ...inPhase, applicationID: word }, { aliases }),
    xml: (given) => tag(verb, identifiersXml(given)),
    evidence: NO_EVIDENCE,
    adaptWrite: (given, write) =>
      withInfoExtension(write, tag('info', identifiersXml(given)), (response): Response => {
        const isShown = (response.extension?.launch as Phase | undefined)?.applicationID === given.applicationID;
        return isShown ? response : { ...response, source: undefined };
      }),
  });

export const launch = defineExtension({
  name: 'launch',
  uris: [URIS.launch],
  parsers: [
    defineParser(URIS.launch, 'chkData', (reader) => ({
      ...readPhase(reader),
      results: reader.all('cd').map(readClaim),
    })),
    ...['creData', 'infData'].map((element) => defineParser(URIS.launch, element, readApplication)),
  ],
  commands: {
    checkDomain: defineCommandExtension({
      input: fields({
        ...inPhase,
        type: oneOf(['claims', 'avail', 'trademark']).default('claims'),
        phase: phase.optional(),
      })
        .refine((given) => given.type !== 'avail' || given.phase, {
          path: ['phase'],
          error: 'is required with type "avail"',
        })
        .transform((given) => (given.type === 'claims' ? { ...given, phase: given.phase ?? 'claims' } : given)),
      warnings: (given) =>
        given.phaseName && !given.phase ? [{ field: 'phaseName', message: 'was not sent: it needs a phase' }] : [],
      xml: (given) => tag('check', identifiersXml(given), { type: given.type }),
    }),
    infoDomain: defineCommandExtension({
      input: fields(
        { ...inPhase, applicationID: word.optional(), includeMark: trueOrFalse.default(false) },
        { aliases },
      ),
      xml: (given) => tag('info', identifiersXml(given), { includeMark: given.includeMark ? 'true' : undefined }),
    }),
    createDomain: defineCommandExtension({
      input: creation,
      xml: (given) => tag('create', [identifiersXml(given), proofsXml(given)], { type: given.type }),
      pricing: (given) => ({ phase: given.phase, subphase: given.phaseName }),
      adaptWrite: (given, write) =>
        mayBeApplication(given)
          ? neverAssumeUnapplied(
              write,
              'an application is shown only to whoever has its id, and that was in the lost answer',
            )
          : write,
    }),
    updateDomain: applicationExtension('update'),
    deleteDomain: applicationExtension('delete'),
  },
});

/**
 * Whether the create may produce an application, which is not a registration and cannot be looked up without its id.
 */
function mayBeApplication(given: z.output<typeof creation>): boolean {
  if (given.type) return given.type === 'application';
  // A `phaseName` on the claims phase names another phase that runs at the same time.
  return given.phaseName !== undefined || !['open', 'claims'].includes(given.phase);
}

function proofsXml({ codes, encodedSignedMark, notices }: z.output<typeof creation>) {
  return [
    codes.map((one) => tag('codeMark', tag('code', one.code, { validatorID: one.validatorID }))),
    encodedSignedMark.map((mark) => smd('encodedSignedMark', mark)),
    notices.map((one) =>
      tag('notice', [
        tag('noticeID', one.noticeID, { validatorID: one.validatorID }),
        tag('notAfter', one.notAfter),
        tag('acceptedDate', one.acceptedDate),
      ]),
    ),
  ];
}

function readPhase(reader: Reader): Phase {
  return { phase: reader.textOf('phase'), phaseName: reader.child('phase')?.attribute('name') };
}

function readClaim(item: Reader) {
  return omitUndefined({
    name: item.textOf('name'),
    exists: item.child('name')?.flag('exists'),
    claimKeys: item
      .all('claimKey')
      .map((one) => omitUndefined({ key: one.text(), validatorID: one.attribute('validatorID') })),
  });
}

function readApplication(reader: Reader) {
  const status = reader.child('status');
  return {
    ...readPhase(reader),
    applicationID: reader.textOf('applicationID'),
    status: status?.attribute('s'),
    statusName: status?.attribute('name'),
    statusReason: status?.text(),
  };
}
