import { ABSENT, BLANK, BUSY, contact, domain, host, hostAttr, postal, tags } from '../answers';
import { CLOSE, NEW, OLD, TODAY, verdict } from './harness';

const name = 'a.test';
const changed = (values = {}) => domain({ upDate: NEW, ...values });

describe('a domain', () => {
  const hold = { add: { status: 'clientHold' } };
  const release = { rem: { status: 'clientHold' } };
  const swap = { add: { ns: 'ns2.b.test' }, rem: { ns: 'ns1.b.test' } };
  const code = { chg: { authInfo: 'code' } };
  const glue = { add: { ns: { name: 'ns.a.test', addr: '192.0.2.2' } }, rem: { ns: 'ns.a.test' } };
  const glued = (ip) => changed({ more: `<ns>${hostAttr('ns.a.test', ip)}</ns>` });
  const held = { status: ['clientHold'] };

  test.each([
    ['applied', 'the status is there', hold, changed(held)],
    ['applied', 'it is there, with no upDate', hold, domain(held)],
    ['applied', 'it is there, dated only by the day', hold, domain({ ...held, upDate: TODAY })],
    ['unapplied', 'it was there long before', hold, domain({ ...held, upDate: OLD })],
    ['unapplied', 'it is missing', hold, changed()],
    ['applied', 'the status has gone', release, changed()],
    ['unapplied', "another registrar's domain shows no statuses", release, domain({ clID: 'them', status: [] })],
    ['repeatable', 'it has just changed under another id', hold, changed({ ...held, clID: '1234' })],
    ['applied', 'the servers are swapped', swap, changed({ ns: ['NS2.B.TEST.'] })],
    ['unapplied', 'the servers are not swapped', swap, changed({ ns: ['ns1.b.test'] })],
    ['repeatable', 'half of it shows just after a change', swap, changed()],
    ['unapplied', 'half of it shows, with no change since', swap, domain()],
    ['applied', 'the glue is new', glue, glued('192.0.2.2')],
    ['unapplied', 'the glue is old', glue, glued('192.0.2.1')],
    [
      'applied',
      'the contact has the role',
      { add: { contacts: { tech: 'tec' } } },
      changed({ more: '<contact type="tech">TEC</contact>' }),
    ],
    [
      'unapplied',
      'the contact has another role',
      { add: { contacts: { tech: 'tec' } } },
      changed({ more: '<contact type="admin">tec</contact>' }),
    ],
    ['applied', 'the registrant is cleared', { chg: { registrant: '' } }, changed()],
    ['applied', 'the code is ours', code, changed({ pw: 'code' })],
    ['unapplied', 'the code differs in case', code, changed({ pw: 'CODE' })],
    ['repeatable', 'the code is not shown', code, changed()],
    ['repeatable', 'the code is not shown, and the rest may have been so', { ...release, ...code }, changed()],
    ['pending', 'an update has become pending', hold, changed({ status: ['pendingUpdate'] })],
    ['repeatable', 'one is pending since about then', hold, domain({ status: ['pendingUpdate'], upDate: CLOSE })],
    ['repeatable', 'one is pending under an old upDate', hold, domain({ status: ['pendingUpdate'], upDate: OLD })],
    ['unapplied', 'there is no such domain', hold, ABSENT],
    ['ask again', 'the registry is busy', hold, BUSY],
  ])('%s: %s', async (expected, _, data, after) => {
    expect(await verdict('updateDomain', { name, ...data }, { after })).toBe(expected);
  });

  const ds = { keyTag: 7, alg: 13, digestType: 2, digest: 'ab12' };
  const key = { flags: 257, protocol: 3, alg: 13, pubKey: 'a2V5cw==' };
  const shownDs = (more = {}) => tags({ dsData: tags({ ...ds, digest: 'AB12', ...more }) });
  const replace = (add) => ({ rem: { all: true }, add });

  test.each([
    ['applied', 'the record is there', { add: { dsData: ds } }, shownDs()],
    ['unapplied', 'the record is missing', { add: { dsData: ds } }, ''],
    ['unapplied', 'the record has stayed', { rem: { dsData: ds } }, shownDs()],
    ['applied', 'all have gone', { rem: { all: true } }, ''],
    ['unapplied', 'not all have gone', { rem: { all: true } }, shownDs()],
    ['applied', 'all are replaced', replace({ dsData: ds }), shownDs()],
    ['unapplied', 'none is replaced', replace({ dsData: ds }), shownDs({ keyTag: 8 })],
    ['applied', 'the key shows inside a derived record', replace({ keyData: key }), shownDs({ keyData: tags(key) })],
    ['applied', 'maxSigLife is as asked', { chg: { maxSigLife: 60 } }, tags({ maxSigLife: 60 }) + shownDs()],
    ['repeatable', 'maxSigLife is not shown', { chg: { maxSigLife: 60 } }, shownDs()],
  ])('%s: secDNS, %s', async (expected, _, secDNS, shown) => {
    const after = changed({ secDNS: shown });
    expect(await verdict('updateDomain', { name, extension: { secDNS } }, { after })).toBe(expected);
  });

  test.each([
    ['applied', 'updateNameservers', { ns: 'ns2.b.test' }, changed({ ns: ['ns2.b.test'] })],
    ['unapplied', 'updateNameservers', { ns: 'ns2.b.test' }, changed({ ns: ['ns1.b.test'] })],
    ['applied', 'updateAutoRenew', { autoRenew: false }, changed({ status: ['clientRenewProhibited'] })],
    ['unapplied', 'updateAutoRenew', { autoRenew: false }, changed()],
  ])('%s: %s', async (expected, command, data, after) => {
    const before = domain({ ns: ['ns1.b.test'] });
    expect(await verdict(command, { name, ...data }, { before, after })).toBe(expected);
  });
});

describe('a contact', () => {
  const before = contact({ more: postal('loc') });
  const disclose = { flag: false, disclosing: 'email' };

  test.each([
    ['applied', { city: 'York' }, postal('loc', { city: 'York' })],
    ['repeatable', { city: 'York' }, postal('loc', { city: 'YORK' })],
    ['unapplied', { city: 'York' }, postal('loc')],
    ['applied', { fax: '', voice: '+1.2025550100x1' }, '<voice x="1">+1.2025550100</voice>'],
    ['unapplied', { email: 'new@a.test' }, '<email>old@a.test</email>'],
    ['repeatable', { city: 'York', pc: 'YO17HH' }, postal('loc', { city: 'York', pc: 'YO1 7HH' })],
    ['applied', { disclose }, '<disclose flag="0"><email/></disclose>'],
    ['repeatable', { disclose }, ''],
  ])('%s: %j', async (expected, chg, more) => {
    const after = contact({ upDate: NEW, more });
    expect(await verdict('updateContact', { id: 'holder1', chg }, { before, after })).toBe(expected);
  });
});

describe('a host', () => {
  test.each([
    ['applied', '2001:db8:0:0::1'],
    ['unapplied', '2001:db8::2'],
  ])('%s: it has the address %s', async (expected, addr) => {
    const data = { name: 'ns1.a.test', add: { addr: '2001:DB8::1' } };
    expect(await verdict('updateHost', data, { after: host({ upDate: NEW, addr }) })).toBe(expected);
  });

  const other = host({ roid: 'R2-TEST' });
  test.each([
    ['applied', 'it is under the new name', host(), [ABSENT, host()]],
    ['applied', 'it is there, and another has the old name', host(), [other, host()]],
    ['unapplied', 'it is under the old name', host(), host({ upDate: NEW })],
    ['unapplied', 'it is under neither', host(), [ABSENT, ABSENT]],
    ['unapplied', 'it never was', ABSENT, [ABSENT, other]],
    ['undecidable', 'the new name has another roid', host(), [ABSENT, other]],
    ['undecidable', 'the first look-up showed nothing', BLANK, [ABSENT, host()]],
  ])('%s: a rename, and %s', async (expected, _, before, after) => {
    const data = { name: 'ns1.a.test', chg: { name: 'ns2.a.test' }, rem: { status: 'clientDeleteProhibited' } };
    expect(await verdict('updateHost', data, { before, after })).toBe(expected);
  });
});
