/** A file that loaded before us may have faked a timer. Sinon's clock, which most tools use, keeps the real one. */
export function realTimer<Name extends 'setTimeout' | 'clearTimeout' | 'setImmediate'>(
  name: Name,
): (typeof globalThis)[Name] {
  const timer = globalThis[name];
  const { clock } = timer as { clock?: Record<string, typeof timer> };
  return clock?.[`_${name}`] ?? timer;
}
