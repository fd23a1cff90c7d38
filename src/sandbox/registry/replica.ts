import { contactsOf } from './links';
import type { Contact, Domain, Host, RegistryObject } from './objects';

/** Objects by name. */
export interface Objects {
  domains: Map<string, Domain>;
  contacts: Map<string, Contact>;
  hosts: Map<string, Host>;
}

export function objectsOfKind(objects: Objects, kind: RegistryObject['kind']): Map<string, RegistryObject> {
  return objects[`${kind}s`];
}

/** A read replica: it starts in step with the primary, and gets each later change `lagMs` after it was made. */
export class Replica {
  private readonly objects: Objects = { domains: new Map(), contacts: new Map(), hosts: new Map() };
  /** Changes on their way, oldest first. Without a copy, the name is removed. */
  private readonly log = new Set<{ time: number; kind: RegistryObject['kind']; name: string; copy?: RegistryObject }>();
  /** Each object's name and references when it was last copied: a change also affects those that it dropped. */
  private readonly lastCopied = new WeakMap<RegistryObject, { name: string; references: RegistryObject[] }>();

  constructor(
    private readonly primary: Objects,
    private lagMs: number,
  ) {
    for (const objects of [primary.domains, primary.contacts, primary.hosts]) {
      for (const object of objects.values()) this.append(object, -Infinity);
    }
  }

  /** What has already arrived stays, so that a longer lag never moves reads back in time. */
  setLag(lagMs: number): void {
    this.catchUp();
    this.lagMs = lagMs;
  }

  read(): Objects {
    this.catchUp();
    return this.objects;
  }

  /** For an object that was just created, changed or removed. */
  replicate(object: RegistryObject): void {
    const affected = new Set([
      object,
      ...(this.lastCopied.get(object)?.references ?? []),
      ...referencesOf(object),
      ...(object.kind === 'domain' ? [] : object.usedBy),
    ]);
    const time = performance.now();
    for (const each of affected) this.append(each, time);
    this.catchUp();
  }

  private append(object: RegistryObject, time: number): void {
    const { kind } = object;
    for (const name of new Set([this.lastCopied.get(object)?.name ?? object.name, object.name])) {
      const current = objectsOfKind(this.primary, kind).get(name);
      this.log.add({ time, kind, name, copy: current && copyOf(current) });
    }
    this.lastCopied.set(object, { name: object.name, references: referencesOf(object) });
  }

  private catchUp(): void {
    const arrived = performance.now() - this.lagMs;
    for (const change of this.log) {
      if (change.time > arrived) return;
      const objects = objectsOfKind(this.objects, change.kind);
      if (change.copy) objects.set(change.name, change.copy);
      else objects.delete(change.name);
      this.log.delete(change);
    }
  }
}

function referencesOf(object: RegistryObject): RegistryObject[] {
  if (object.kind === 'contact') return [];
  if (object.kind === 'host') return object.parent ? [object.parent] : [];
  return [...contactsOf(object), ...object.ns.filter((server) => server.kind === 'host'), ...object.subordinates];
}

/** Copies all that a read shows and that a later command changes in place. */
function copyOf(object: RegistryObject): RegistryObject {
  if (object.kind === 'domain') {
    return {
      ...withOwnTransfer(object),
      registrant: object.registrant && { ...object.registrant },
      contacts: object.contacts.map(({ type, contact }) => ({ type, contact: { ...contact } })),
      ns: object.ns.map((server) => ({ ...server })),
      subordinates: new Set([...object.subordinates].map((host) => ({ ...host }))),
      pending: object.pending && { ...object.pending },
    };
  }
  // Reads show only whether an object is linked, and one contact may serve thousands of domains.
  const [user] = object.usedBy;
  const usedBy = new Set(user ? [user] : []);
  if (object.kind === 'contact') return { ...withOwnTransfer(object), usedBy };
  return { ...object, usedBy, parent: object.parent && withOwnTransfer(object.parent) };
}

function withOwnTransfer<Copied extends Domain | Contact>(object: Copied): Copied {
  return { ...object, transfer: object.transfer && { ...object.transfer } };
}
