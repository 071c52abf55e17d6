/** Numbers the titles that are equal, `#1`, `#2`, so that each can be told apart and picked with `--grep`. */
export function numberEqual(titles: string[]): string[] {
  const taken = new Set(titles);
  if (taken.size === titles.length) return titles;
  const counts = new Map<string, number>();
  for (const title of titles) counts.set(title, (counts.get(title) ?? 0) + 1);
  const last = new Map<string, number>();
  return titles.map((title) => {
    if (counts.get(title) === 1) return title;
    let number = (last.get(title) ?? 0) + 1;
    while (taken.has(`${title} #${number}`)) number++;
    last.set(title, number);
    return `${title} #${number}`;
  });
}

const ROW_NAME = Symbol.for('fredastaire.row');

/**
 * Gives a row a name that tells it from other rows with the same title. Its number would not do, since rows may be
 * moved.
 *
 * @param declared the suite or test that the row has become
 */
export function nameRow(declared: unknown, name: string): void {
  if (typeof declared === 'object' && declared !== null) Reflect.set(declared, ROW_NAME, name);
}

export function rowNameOf(declared: object): string | undefined {
  return Reflect.get(declared, ROW_NAME) as string | undefined;
}
