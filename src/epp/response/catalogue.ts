import type { XmlElement } from '../../xml/element';
import type { Reader } from './reader';
import type { Reading } from './response';

export interface Found {
  reading: Reading;
  element: XmlElement;
  container: Reader;
}

/** Finds the reading for an element. Where several fit, the first in the list does. */
export class Catalogue {
  private readonly byName = new Map<string, Reading[]>();

  constructor(readings: readonly Reading[]) {
    for (const reading of readings)
      this.byName.set(reading.element, [...(this.byName.get(reading.element) ?? []), reading]);
  }

  readingFor(element: XmlElement): Reading | undefined {
    return this.byName.get(element.name)?.find((one) => fits(one, element));
  }

  /** The children that can be read, in order. None is opened yet. */
  findIn(containers: (Reader | undefined)[]): Found[] {
    const found: Found[] = [];
    for (const container of containers) {
      for (const element of container?.element.children ?? []) {
        const reading = this.readingFor(element);
        if (container && reading) found.push({ reading, element, container });
      }
    }
    return found;
  }
}

function fits(reading: Reading, element: XmlElement): boolean {
  const { namespace } = reading;
  const isInside = typeof namespace === 'string' ? namespace === element.namespace : namespace.test(element.namespace);
  return isInside && (reading.accepts?.(element) ?? true);
}
