import { URIS } from '../support/catalog';

export const EPP = 'urn:ietf:params:xml:ns:epp-1.0';
export const uri = (name) => `urn:ietf:params:xml:ns:${name}-${name === 'secDNS' ? '1.1' : '1.0'}`;
export const IDS = '<trID><clTRID>ours-1</clTRID><svTRID>theirs-1</svTRID></trID>';

export const envelope = (inner) => `<epp xmlns="${EPP}"><response>${inner}${IDS}</response></epp>`;
export const answer = (code, inner = '') => envelope(`<result code="${code}"><msg>Said ${code}</msg></result>${inner}`);
export const element = (type, name, inner) => `<${name} xmlns="${uri(type)}">${inner}</${name}>`;
export const resData = (type, name, inner) => `<resData>${element(type, name, inner)}</resData>`;

/** `own` builds an element in the namespace of a short name. `extended` adds such elements to a response. */
export const own = (short, name, inner) => `<${name} xmlns="${URIS[short]}">${inner}</${name}>`;
export const extended = (response, ...elements) =>
  response.replace('<trID>', `<extension>${elements.join('')}</extension><trID>`);

/** One element for each value; a list repeats it, and `undefined` leaves it out. */
export function tags(values) {
  return Object.entries(values)
    .flatMap(([name, value]) => [value ?? []].flat().map((one) => `<${name}>${one}</${name}>`))
    .join('');
}

/** An info response about an object that `us` sponsors, unless told otherwise. */
export function info(type, { status = ['ok'], ns = [], pw, more = '', secDNS, ...values } = {}) {
  const key = { domain: { name: 'a.test' }, host: { name: 'ns1.a.test' }, contact: { id: 'holder1' } }[type];
  const inner = [
    tags({ ...key, roid: 'R1-TEST', clID: 'us', ...values }),
    ...status.map((s) => `<status s="${s}"/>`),
    ns.length > 0 ? `<ns>${tags({ hostObj: ns })}</ns>` : '',
    pw === undefined ? '' : `<authInfo><pw>${pw}</pw></authInfo>`,
    more,
  ];
  const extension = secDNS ? `<extension>${element('secDNS', 'infData', secDNS)}</extension>` : '';
  return answer(1000, resData(type, 'infData', inner.join('')) + extension);
}

export const domain = (values = {}) => info('domain', values);
export const contact = (values = {}) => info('contact', values);
export const host = (values = {}) => info('host', values);

export function checked(availability, type = 'domain') {
  const key = type === 'contact' ? 'id' : 'name';
  const items = Object.entries(availability).map(
    ([name, avail]) => `<cd><${key} avail="${avail}">${name}</${key}></cd>`,
  );
  return answer(1000, resData(type, 'chkData', items.join('')));
}

export function postal(type, { name = 'Ada Byron', ...address } = {}) {
  const addr = tags({ street: '1 Mill Lane', city: 'Leeds', sp: 'Yorks', pc: 'LS1', cc: 'GB', ...address });
  return `<postalInfo type="${type}">${tags({ name, addr })}</postalInfo>`;
}

export const hostAttr = (name, ...addresses) => `<hostAttr>${tags({ hostName: name, hostAddr: addresses })}</hostAttr>`;

export const ABSENT = answer(2303);
export const HIDDEN = answer(2201);
export const BUSY = answer(2400);
/** A success that shows nothing. */
export const BLANK = answer(1000);
