/**
 * State that every installed copy of the package shares within a process. It hangs on a symbol, which
 * `--check-leaks` does not see. Copies of different versions meet here, so a field of it is never renamed.
 */
export function shared<T>(name: string, create: () => T): T {
  const key = Symbol.for(`fredastaire.${name}`);
  return ((globalThis as Record<symbol, T | undefined>)[key] ??= create());
}
