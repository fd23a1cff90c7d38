export const entry = (id, rest = {}) => ({
  ...{ id, time: 1000, account: 'reg-a (ote)', command: 'renewDomain', data: { name: `${id}.test` } },
  ...{ subjects: [`domain:${id}.test`], attempts: [{ transactionId: `cl-${id}`, time: 1000, registryTime: 1000 }] },
  ...rest,
});

export const done = { outcome: 'done', serverTransactionId: 'sv-1' };
export const doubt = { reason: 'away', final: false };
