import { readStatuses } from '../../epp/inputs/status';
import { defineParser } from '../../epp/response/response';
import { readBalance } from '../shared/balance';
import { VERISIGN_URIS } from './uris';

export const verisignNotices = [
  defineParser(
    VERISIGN_URIS['lowbalance-poll'],
    'pollData',
    (reader) => ({ registrarName: reader.textOf('registrarName'), ...readBalance(reader) }),
    { eventType: () => 'balance.low' },
  ),
  // This is a reminder that a restore report is due. The domain has not changed, so it becomes `message.other`.
  defineParser(VERISIGN_URIS['rgp-poll'], 'pollData', (reader) => {
    const { status, statusReasons } = readStatuses(reader, 'rgpStatus');
    const dates = { reqDate: reader.dateOf('reqDate'), reportDueDate: reader.dateOf('reportDueDate') };
    return { name: reader.textOf('name'), rgpStatus: status, statusReasons, ...dates };
  }),
];
