/**
 * The requests that may still be answered, where replies carry no number but do keep their order.
 * Waiting proves nothing: a request leaves only when it, or one sent after it, has been answered.
 */
export class Backlog<Request> {
  private readonly owed: Request[] = [];

  add(request: Request): void {
    this.owed.push(request);
  }

  has(test: (request: Request) => boolean): boolean {
    return this.owed.some(test);
  }

  /** Credits a reply to the oldest request that it fits, so that in doubt it counts as late. */
  settle(fits: (request: Request) => boolean): Request | undefined {
    return this.owed.splice(0, this.owed.findIndex(fits) + 1).at(-1);
  }
}
