import { URIS } from '../namespaces';
import { defineParser } from '../response/response';
import { defineExtension } from './extension';

// The change poll extension (RFC 8590). The .ee registry uses the same elements under its own URI.
const change = defineParser(/\bchangePoll-1\.0\b/, 'changeData', (reader) => {
  const legalCase = reader.child('caseId');
  return {
    operation: reader.textOf('operation'),
    op: reader.child('operation')?.attribute('op'),
    // `after` is the default in the XML schema.
    state: reader.attribute('state') ?? 'after',
    date: reader.dateOf('date'),
    serverTransactionId: reader.textOf('svTRID'),
    who: reader.textOf('who'),
    caseId: legalCase?.text(),
    caseType: legalCase?.attribute('type'),
    caseName: legalCase?.attribute('name'),
    reason: reader.textOf('reason'),
  };
});

export const changePoll = defineExtension({
  name: 'changePoll',
  uris: [URIS.changePoll],
  commands: {},
  parsers: [change],
});
