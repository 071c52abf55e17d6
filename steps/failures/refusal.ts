import { isRefusal, targetsOf } from '../running/false-result';
import { show } from '../show';
import { showMasked } from './data';

/**
 * Completes "It returned …" for a falsy result. For the results of `across` it gives the falsy ones, each with its
 * target, as in `false for 'b'`. The other results are left out, since they may hold secrets.
 */
export function showRefusal(result: unknown): string {
  return refusalsIn(result, []).join(', ');
}

function refusalsIn(result: unknown, outerTargets: unknown[]): string[] {
  if (!isRefusal(result)) return [];
  const targets = targetsOf(result);
  if (targets) {
    return (result as unknown[]).flatMap((each, at) => refusalsIn(each, [...outerTargets, targets[at]]));
  }
  const path = outerTargets.map((target) => showMasked(target)).join(' › ');
  return [path ? `${show(result)} for ${path}` : show(result)];
}
