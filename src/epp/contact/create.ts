import { type CreateChoices, judgeCreate, withAuthCode } from '../common/create';
import { CONTACT, ignoredStatus, MANAGED_FIELDS, subject } from '../common/objects';
import { objectFrame } from '../frame';
import { dataFields } from '../inputs/aliases';
import { authCodeLength, type AuthInfo } from '../inputs/auth-info';
import { newContactId } from '../inputs/names';
import { contact } from '../namespaces';
import { defineCommand, defineWrite, undecidable } from '../operation';
import { detailsXml, email, faultsInDetails, optionalDetails } from './details';
import { CONTACTS } from './info';
import { fullPostalInfo, localisePostalInfo, nestPostalInfo, unfitPostalInfo } from './postal-info';

export const createContact = defineCommand({
  input: dataFields(
    { id: newContactId, postalInfo: fullPostalInfo, email, ...optionalDetails },
    { aliases: CONTACT.aliases, ignored: MANAGED_FIELDS, reshape: nestPostalInfo, layouts: { flattens: 'postalInfo' } },
  ),
  faults: faultsInDetails,
  warnings: ignoredStatus,
  localise: (data, dialect) => ({ ...data, postalInfo: localisePostalInfo(data.postalInfo, dialect) }),
  unfit: ({ postalInfo }, dialect) => unfitPostalInfo('postalInfo', postalInfo, dialect),
  plan(data, { dialect, extended }) {
    const { id } = data;
    const types = data.postalInfo.map(({ type }) => type);
    // There is nothing to clear yet, so an empty number is no number.
    const details = { ...data, voice: data.voice || undefined, fax: data.fax || undefined };
    const body = (authInfo: AuthInfo) =>
      contact('create', [contact('id', id), detailsXml({ ...details, authInfo }, types)]);
    // By custom this id asks the registry to choose one.
    const isAssigned = id.toLowerCase() === 'auto';

    return defineWrite<CreateChoices>({
      subjects: isAssigned ? [] : [subject(CONTACT, id)],
      references: [],
      ...withAuthCode(data.authInfo, (code) => objectFrame(body(code), extended.nodes), authCodeLength(dialect)),
      judge: async (choices, inquiry) =>
        isAssigned
          ? undecidable('the registry chooses the id, so there is nothing to look up')
          : judgeCreate(CONTACTS, { name: id, givenCode: data.authInfo?.pw, madeUpCode: choices.authInfo }, inquiry),
    });
  },
});
