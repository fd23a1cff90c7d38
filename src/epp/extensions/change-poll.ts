import { defineParser } from '../response/response';
import { URIS } from '../namespaces';
import { defineExtension } from './extension';

// RFC 8590. Estonia has the same under a URI of its own.
const change = defineParser(/\bchangePoll-1\.0\b/, 'changeData', (reader) => {
  const legalCase = reader.child('caseId');
  return {
    operation: reader.textOf('operation'),
    op: reader.child('operation')?.attribute('op'),
    // The schema's default.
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
