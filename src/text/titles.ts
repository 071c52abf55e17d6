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
