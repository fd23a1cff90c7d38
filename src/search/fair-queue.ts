/**
 * A round-robin queue across clients, so that a long search cannot delay a short one. Each client's items stay in
 * order.
 */
export class FairQueue<Item> {
  private readonly queues = new Map<unknown, Set<Item>>();
  private readonly clients = new Map<Item, unknown>();

  get size(): number {
    return this.clients.size;
  }

  add(item: Item, client: unknown): void {
    this.clients.set(item, client);
    this.queues.set(client, (this.queues.get(client) ?? new Set<Item>()).add(item));
  }

  /** Removes the item. Returns false if it was not in the queue. */
  delete(item: Item): boolean {
    const client = this.clients.get(item);
    if (!this.clients.delete(item)) return false;
    const queue = this.queues.get(client);
    queue?.delete(item);
    if (queue?.size === 0) this.queues.delete(client);
    return true;
  }

  /**
   * Removes and returns the first matching item of the first client that has one. That client then moves to the back.
   */
  take(matches: (item: Item) => boolean = () => true): Item | undefined {
    for (const [client, queue] of this.queues) {
      for (const item of queue) {
        if (!matches(item)) continue;
        this.delete(item);
        if (this.queues.delete(client)) this.queues.set(client, queue);
        return item;
      }
    }
    return undefined;
  }

  takeAll(): Item[] {
    const items = [...this.clients.keys()];
    this.clients.clear();
    this.queues.clear();
    return items;
  }
}
