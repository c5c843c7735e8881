const MOST_NAMED = 5;

export const CUT_SHORT = 'the file is cut short; what it still holds is read';

/** The first few of many things, and how many more there are. */
export function some(things: (string | number)[], count = things.length, most = MOST_NAMED): string {
  const named = things.slice(0, most);
  return named.join(', ') + (count > named.length ? ` and ${count - named.length} more` : '');
}

/** The lines at which one thing went wrong, so that a million of them make one warning. */
export class Places {
  count = 0;
  /** What stood at the first place. */
  example = '';
  private readonly first: number[] = [];

  constructor(private readonly noun = 'line') {}

  add(place: number, example: unknown = ''): void {
    if (this.count++ === 0) this.example = `${example}`.slice(0, 60);
    if (this.first.length < MOST_NAMED) this.first.push(place);
  }

  /** No warning if there are no places. */
  warning(cause: string): string[] {
    if (this.count === 0) return [];
    return [`${this.noun}${this.count > 1 ? 's' : ''} ${some(this.first, this.count)}: ${cause}`];
  }
}
