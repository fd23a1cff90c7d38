import Ajv from 'ajv';
import document from '../../docs/asyncapi.json';

const { schemas } = document.components;

/** Adds `additionalProperties: false` to every object schema, so that an undocumented field is an error too. */
function closed(node) {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return node.map(closed);
  const copy = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, closed(value)]));
  return node.type === 'object' && node.properties ? { ...copy, additionalProperties: false } : copy;
}

const ajv = new Ajv({ keywords: ['x-aliases', 'components'], strictTypes: false, code: { optimize: false } });
ajv.addSchema({ components: { schemas } }, 'open').addSchema({ components: { schemas: closed(schemas) } }, 'closed');

/** Returns why the value does not match the named schema of the AsyncAPI document, or `undefined` if it matches. */
export function schemaErrors(name, value, version = 'open') {
  const validate = ajv.getSchema(`${version}#/components/schemas/${name[0].toUpperCase()}${name.slice(1)}`);
  return validate(JSON.parse(JSON.stringify(value))) ? undefined : `${name}: ${ajv.errorsText(validate.errors)}`;
}
