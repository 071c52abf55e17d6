const lists = new WeakMap<Mocha, string[]>();

/** Leaves Mocha only some of its files, or puts them in another order. */
export function narrowFiles(mocha: Mocha, files: string[]): void {
  if (!lists.has(mocha)) lists.set(mocha, mocha.files);
  mocha.files = files;
}

/** All the files that Mocha was given. */
export function listedFiles(mocha: Mocha): string[] {
  return lists.get(mocha) ?? mocha.files;
}
