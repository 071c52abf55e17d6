import { escapePattern, quote, suggestName } from '../../../steps/failures/snippet';
import type { StepUse } from '../../../steps/use';

/** The calls that define these steps, as code to paste. Each is pending, so that pasting alone passes nothing. */
export function snippet(uses: StepUse[]): string {
  const calls = new Map<string, string>();
  for (const { keyword, text, data, asserts } of uses) {
    const { name, parameters } = suggestName(text);
    const expression = parameters.length > 0 ? name : escapePattern(text);
    if (data !== undefined) parameters.push(typeof data === 'string' ? 'docString' : 'table');
    const definer = asserts ? 'Then' : (/^When/.exec(keyword)?.[0] ?? 'Given');
    const head = `${definer}(${quote(expression)}, function (${parameters.join(', ')}) {`;
    calls.set(expression, `${head}\n  return 'pending';\n});`);
  }
  return [...calls.values()].join('\n');
}
