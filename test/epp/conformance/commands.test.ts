import { loginFrame, logoutFrame } from '../../../src/epp/service/login';
import { parseXml } from '../../../src/xml/parse';
import { parseCommand } from '../../support/catalog';
import { render, xmlOf } from '../harness';
import { requestsFor } from './requests';
import { samples, withSamples } from './samples';

const commands = samples('commands');

/** Reduces XML to its elements, namespaces, order and values. Prefixes, layout and the clTRID are ignored. */
function comparable({ namespace, name, attributes, text, children }) {
  const value = text.trim().replace(/\s+/g, ' ');
  return {
    element: `${namespace} ${name}`,
    attributes: Object.fromEntries(Object.entries(attributes).filter(([key]) => !key.endsWith('schemaLocation'))),
    value: /^\d{4}-.*Z$/.test(value) ? Date.parse(value) : value,
    children: children.filter((child) => child.name !== 'clTRID').map(comparable),
  };
}

const comparableXml = (xml) => comparable(parseXml(xml));
const textsIn = (file, name) =>
  [...commands.get(file).matchAll(new RegExp(`<(?:\\w+:)?${name}\\b[^>]*>([^<]*)`, 'g'))].map(([, text]) => text);

/** These examples use RFC 5730's placeholder object, or have RFC 5910's erratum of secDNS 1.0, which has no `all`. */
const NOT_APPLICABLE = [...'02 06 07 10 11 12 13 14 15'.split(' ').map((n) => `rfc/rfc5730-${n}`), 'rfc/rfc5910-08'];
const SESSION_EXAMPLES = ['rfc/rfc5730-04', 'rfc/rfc5730-05'];

withSamples('the public example commands', () => {
  const requests = commands.size > 0 ? requestsFor(textsIn) : {};

  test('each is accounted for', () => {
    expect([...Object.keys(requests), ...NOT_APPLICABLE, ...SESSION_EXAMPLES].sort()).toEqual(
      [...commands.keys()].sort(),
    );
  });

  test('each has a request that gives the same XML', () => {
    for (const [file, [command, data]] of Object.entries(requests)) {
      // Where an example leaves the period of a create to the registry, eppq always sends one year.
      const isImplied = command === 'createDomain' && !commands.get(file).includes(':period');
      const ours = xmlOf(command, data).replace(isImplied ? '<domain:period unit="y">1</domain:period>' : '', '');
      expect({ file, ...comparableXml(ours) }).toEqual({ file, ...comparableXml(commands.get(file)) });
    }
  });

  test('login and logout give the same XML', () => {
    const [login, logout] = SESSION_EXAMPLES;
    const [[id], [password], [newPassword], objects, extensions] = ['clID', 'pw', 'newPW', 'objURI', 'extURI'].map(
      (name) => textsIn(login, name),
    );
    const frame = loginFrame({ login: id, password, newPassword }, { language: 'en', objects, extensions }, {});
    expect([frame, logoutFrame].map(render).map(comparableXml)).toEqual(
      [login, logout].map((file) => comparableXml(commands.get(file))),
    );
  });

  test('each but those two can be sent raw', () => {
    for (const [file, xml] of commands) {
      const expected = SESSION_EXAMPLES.includes(file) ? 'not-allowed' : undefined;
      expect([file, parseCommand('sendCommand', { xml }).rejection?.error.type]).toEqual([file, expected]);
    }
  });
});
