import { checkCommand } from './common/check';
import { deleteCommand } from './common/delete';
import { CONTACT, DOMAIN, HOST } from './common/objects';
import { createContact } from './contact/create';
import { CONTACTS, infoContact } from './contact/info';
import { transferContact } from './contact/transfer';
import { updateContact } from './contact/update';
import { createDomain } from './domain/create';
import { dumpDomains } from './domain/dump';
import { DOMAINS, infoDomain } from './domain/info';
import { updateAutoRenew, updateNameservers } from './domain/reconcile';
import { renewDomain } from './domain/renew';
import { restoreDomain } from './domain/restore';
import { transferDomain } from './domain/transfer';
import { updateDomain } from './domain/update';
import { createHost } from './host/create';
import { HOSTS, infoHost } from './host/info';
import { updateHost } from './host/update';
import { acceptHandshake, rejectHandshake } from '../registries/nominet/handshake';
import { releaseDomain } from '../registries/nominet/release';
import type { Command } from './operation';
import { balance } from '../registries/shared/balance';
import { hello } from './service/hello';
import { infoMaintenance } from './service/maintenance';
import { poll } from './service/poll';
import { sendCommand } from './service/send-command';

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries<Command>({
    checkDomain: checkCommand(DOMAIN),
    infoDomain,
    createDomain,
    renewDomain,
    transferDomain,
    updateDomain,
    deleteDomain: deleteCommand(DOMAINS),
    restoreDomain,
    updateNameservers,
    updateAutoRenew,
    dumpDomains,

    checkContact: checkCommand(CONTACT),
    infoContact,
    createContact,
    transferContact,
    updateContact,
    deleteContact: deleteCommand(CONTACTS),

    checkHost: checkCommand(HOST),
    infoHost,
    createHost,
    updateHost,
    deleteHost: deleteCommand(HOSTS),

    releaseDomain,
    acceptHandshake,
    rejectHandshake,

    balance,
    infoMaintenance,
    hello,
    poll,
    sendCommand,
  }),
);
