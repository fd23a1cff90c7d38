import { omitUndefined } from '../../util/values';
import { childNamed, type XmlElement } from '../../xml/element';
import { Reader } from './reader';

export interface ResultDetail {
  code: number;
  message: string;
  /** The local name of the element that the registry rejected, or the registry's own name for that field. */
  element?: string;
  value?: string;
  reason?: string;
}

const MAX_REASONS = 100;

export function codeOf(result: Reader): number | undefined {
  const code = result.attributeLike('code', /^[12]\d{3}$/);
  return code === undefined ? undefined : Number(code);
}

/** Reads a result's message. Its `lang` is marked as read, because it only repeats the language chosen at login. */
export function readMessage(result: Reader): string | undefined {
  const message = result.child('msg');
  message?.attribute('lang');
  return message?.deepText();
}

/** Returns one detail for each value that a result rejects, or a single detail if the result names no value. */
export function readDetails(result: Reader): ResultDetail[] {
  const code = codeOf(result);
  if (code === undefined) return [];
  const message = readMessage(result) ?? '';
  const rejectedValues = [
    ...result.all('value').map(readValue),
    ...result
      .all('extValue')
      .map((ext) => ({ ...readValue(ext.child('value')), reason: ext.child('reason')?.deepText() })),
  ];
  return (rejectedValues.length > 0 ? rejectedValues : [{}]).map((rejected) =>
    omitUndefined({ code, message, ...rejected }),
  );
}

/**
 * Adds the reasons that a refusal gives outside `<result>`, in an extension or in `<resData>`. Their elements are not
 * marked as read, so any codes in them still reach `unparsed`.
 */
export function withReasons(details: ResultDetail[], containers: (Reader | undefined)[]): ResultDetail[] {
  const [first, ...others] = details;
  const reasons = containers
    .flatMap((container) => (container ? reasonsIn(container.element) : []))
    .slice(0, MAX_REASONS)
    .filter(({ reason }) => reason !== undefined && !details.some((detail) => detail.reason === reason));
  if (!first || reasons.length === 0) return details;
  const { code, message, ...rejected } = first;
  const added = reasons.map((reason) => omitUndefined({ code, message, ...reason }));
  return Object.keys(rejected).length === 0 ? [...added, ...others] : [...details, ...added];
}

function reasonsIn(element: XmlElement): Pick<ResultDetail, 'element' | 'reason'>[] {
  // In a `<condition>`, the reason is in `<details>`, and `<msg>` only names an exception.
  const text = element.name === 'condition' ? childNamed(element, 'details') : undefined;
  if (!text && element.name !== 'msg' && element.name !== 'reason') return element.children.flatMap(reasonsIn);
  const reader = new Reader(text ?? element);
  return [{ element: reader.attribute('field'), reason: reader.deepText() }];
}

function readValue(value: Reader | undefined): Pick<ResultDetail, 'element' | 'value'> {
  const [quoted, ...others] = value?.element.children ?? [];
  // A single text-only element is fully reported in the detail. Anything more complex also goes to `unparsed`.
  if (value && quoted && others.length === 0 && quoted.children.length === 0) value.open(quoted).text();
  return { element: quoted?.name, value: value?.deepText() };
}
