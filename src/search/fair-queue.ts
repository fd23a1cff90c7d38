/** Clients take turns, so that one long search does not hold up a short one. Each client's items keep their order. */
export class FairQueue<Item> {
  private readonly lines = new Map<unknown, Set<Item>>();
  private readonly clients = new Map<Item, unknown>();

  get size(): number {
    return this.clients.size;
  }

  add(item: Item, client: unknown): void {
    this.clients.set(item, client);
    this.lines.set(client, (this.lines.get(client) ?? new Set<Item>()).add(item));
  }

  /** False if it is not waiting. */
  delete(item: Item): boolean {
    const client = this.clients.get(item);
    if (!this.clients.delete(item)) return false;
    const line = this.lines.get(client);
    line?.delete(item);
    if (line?.size === 0) this.lines.delete(client);
    return true;
  }

  /** The first item that fits, of the first client who has one. That client goes to the back. */
  take(fits: (item: Item) => boolean = () => true): Item | undefined {
    for (const [client, line] of this.lines) {
      for (const item of line) {
        if (!fits(item)) continue;
        this.delete(item);
        if (this.lines.delete(client)) this.lines.set(client, line);
        return item;
      }
    }
    return undefined;
  }

  takeAll(): Item[] {
    const items = [...this.clients.keys()];
    this.clients.clear();
    this.lines.clear();
    return items;
  }
}
