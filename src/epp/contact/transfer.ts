import { defineCommand } from '../command';
import { CONTACT } from '../common/objects';
import { planTransfer, transferFields, transferState } from '../common/transfer';
import { dataFields } from '../inputs/aliases';
import { contactId } from '../inputs/names';
import { CONTACT_LOOK_UP } from './info';

export const transferContact = defineCommand({
  summary: "Request, query, approve, reject or cancel a contact's transfer.",
  parsers: [transferState.contact],
  input: dataFields({ id: contactId, ...transferFields }, { aliases: CONTACT.aliases }),
  plan: ({ id, ...data }, { extensions }) => planTransfer(CONTACT_LOOK_UP, { name: id, ...data }, extensions.nodes),
});
