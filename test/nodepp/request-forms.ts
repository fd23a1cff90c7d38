/** Each form of request that nodepp's manual describes, in an order in which all succeed. */
export function allRequestForms(tag, sandbox) {
  const [id, id2, name, bare, glued] = [`${tag}-1`, `${tag}-2`, `${tag}.test`, `${tag}-bare.test`, `${tag}-glued.test`];
  const addr = { street: ['9 Quay Road', 'Flat b'], city: 'Cork', sp: 'Munster', pc: '01234', cc: 'IE' };
  const postal = { name: 'Ann Other', org: 'Other Ltd', type: 'int' };
  const reach = {
    voice: '+353.215550100',
    fax: '+353.215550101',
    email: 'ann@example.net',
    authInfo: { pw: 'Code-123' },
  };
  const dsData = { keyTag: 4711, alg: 13, digestType: 1, digest: '0123456789ABCDEF0123'.repeat(2) };
  const keyData = { flags: 257, protocol: 3, alg: 13, pubKey: 'AQIDBA==' };
  const secure = (DNSSEC) => ({ extension: { DNSSEC } });
  const outside = [`ns1.${tag}.example`, `ns2.${tag}.example`];
  const transfer = { name: bare, op: 'request', period: 1, authInfo: { pw: 'Code-123' } };
  return [
    ['checkContact', { id }],
    ['checkContact', { contact: id }],
    ['createContact', { id, ...reach, postalInfo: [{ ...postal, addr: [addr] }] }],
    ['createContact', { id: id2, ...reach, postalInfo: { ...postal, addr } }],
    ['infoContact', { id }],
    ['infoContact', { contact: id }],
    ['updateContact', { id, add: ['clientTransferProhibited'] }],
    [
      'updateContact',
      {
        id,
        add: ['clientDeleteProhibited'],
        rem: ['clientTransferProhibited'],
        chg: {
          ...reach,
          postalInfo: [{ ...postal, type: 'loc', addr: [addr] }],
          disclose: { flag: 0, disclosing: ['voice', 'email'] },
        },
      },
    ],
    ...outside.map((host) => ['createHost', { name: host }]),
    ['checkDomain', { domain: name }],
    ['checkDomain', { name, transactionId: `${tag}-own-id` }],
    ['checkDomain', { domain: [name, bare, glued] }],
    [
      'createDomain',
      {
        name,
        period: { unit: 'y', value: 1 },
        ns: outside,
        registrant: id,
        contact: [{ admin: id }, { tech: id2 }, { billing: id2 }],
        authInfo: { pw: 'Code-123' },
        ...secure({ maxSigLife: 604800, dsData: { ...dsData, keyData } }),
      },
    ],
    ['createDomain', { name: bare, period: { unit: 'm', value: 24 }, authInfo: 'Code-123', ...secure({ keyData }) }],
    [
      'createDomain',
      {
        name: glued,
        period: 1,
        authInfo: 'Code-123',
        ns: [
          { host: `a.${glued}`, addr: '192.0.2.1' },
          { host: `b.${glued}`, addr: ['192.0.2.2', { ip: '192.0.2.3' }, { ip: '2001:db8::1', type: 'v6' }] },
        ],
        ...secure({ maxSigLife: 604800, dsData }),
      },
    ],
    ['infoDomain', { domain: name }],
    [
      'renewDomain',
      () => ({
        domain: name,
        curExpDate: sandbox.domain(name).exDate.slice(0, 10),
        period: { unit: 'y', value: 1 },
      }),
    ],
    [
      'updateDomain',
      {
        name,
        add: {
          contact: [{ admin: id2 }],
          status: ['clientTransferProhibited', { s: 'clientHold', lang: 'en', value: 'Unpaid' }],
        },
        rem: { ns: [outside[1]], contact: [{ billing: id2 }] },
        chg: { registrant: id2, authInfo: { pw: 'Code-456' } },
      },
    ],
    ['updateDomain', { name: glued, rem: { ns: [{ host: `a.${glued}`, addr: { type: 'v4', ip: '192.0.2.1' } }] } }],
    ['updateDomain', { name: bare, ...secure({ add: { dsData }, rem: { keyData }, chg: { maxSigLife: 86400 } }) }],
    ['updateDomain', { name, ...secure({ rem: { all: true }, add: { dsData } }) }],
    [
      'createHost',
      { name: `ns1.${name}`, addr: ['192.0.2.4', { ip: '192.0.2.5' }, { ip: '2001:db8::2', type: 'v6' }] },
    ],
    [
      'updateHost',
      {
        name: `ns1.${name}`,
        chg: { name: `ns2.${name}` },
        add: { addr: { ip: '2001:db8::3', type: 'v6' }, status: ['clientUpdateProhibited'] },
        rem: { addr: ['192.0.2.4', { ip: '192.0.2.5' }] },
      },
    ],
    ['transferDomain', transfer, 'ote-b', 1001],
    ['transferDomain', { name: bare, op: 'query' }, 'ote-b'],
    ['transferDomain', { name: bare, op: 'cancel' }, 'ote-b'],
    ['transferDomain', transfer, 'ote-b', 1001],
    ['transferDomain', { name: bare, op: 'reject' }],
    ['transferDomain', transfer, 'ote-b', 1001],
    ['transferDomain', { name: bare, op: 'approve' }],
    ['deleteDomain', { domain: glued }],
    ['deleteDomain', { domain: glued }, 'ote-a', 2303],
    [
      'transferDomain',
      { name, op: 'request', authInfo: { roid: 'C999-SANDBOX', pw: 'Code-123' } },
      'ote-b',
      expect.any(Number),
    ],
  ];
}
