// A number or a quoted text that stands as a word of its own.
const VALUE =
  /(?<=^|[\s([:=,$€£#])(?:(-?\d+)|(-?\d*\.\d+)|"[^"\\]*"|'[^'\\]*')(?=$|[\s)\]%;:!?]|[.,](?!\d))/g;
const NAMES = { int: 'count', float: 'number', string: 'text' };

/** The name of a definition that accepts a text, with its numbers and quoted parts as parameters. */
export function suggestName(text: string): { name: string; parameters: string[] } {
  const parameters: string[] = [];
  const counts = { int: 0, float: 0, string: 0 };
  let name = '';
  let end = 0;
  for (const { 0: value, 1: int, 2: float, index } of text.matchAll(VALUE)) {
    const type = int ? 'int' : float ? 'float' : 'string';
    name += `${escapePattern(text.slice(end, index))}{${type}}`;
    end = index + value.length;
    parameters.push(++counts[type] > 1 ? `${NAMES[type]}${counts[type]}` : NAMES[type]);
  }
  return { name: parameters.length > 0 ? name + escapePattern(text.slice(end)) : text, parameters };
}

function escapePattern(text: string): string {
  return text.replace(/[\\(){}/]/g, '\\$&');
}

/** The call that defines these texts, as code to paste. Each step throws, so that pasting alone passes nothing. */
export function snippet(
  steps: { text: string; hasData: boolean }[],
  isPattern: (name: string) => boolean,
): string {
  const entries = new Map<string, string>();
  const calls = new Set<string>();
  for (const { text, hasData } of steps) {
    const { name, parameters } = suggestName(text.normalize());
    const head = `(${[...parameters, ...(hasData ? ['data'] : [])].join(', ')}) => {`;
    const body = "throw new Error('This step is not written yet');";
    if (parameters.length === 0 && isPattern(name)) {
      // As a name, a text such as `a {int}` would be a pattern, and would not accept itself.
      const source = new RegExp(`^${name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}$`);
      calls.add(`addSteps(${source}, ${head}\n  ${body}\n});`);
    } else {
      entries.set(
        name,
        `  ${name === '__proto__' ? `[${quote(name)}]` : quote(name)}: ${head}\n    ${body}\n  },\n`,
      );
    }
  }
  return [...(entries.size > 0 ? [`addSteps({\n${[...entries.values()].join('')}});`] : []), ...calls].join(
    '\n',
  );
}

function quote(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1);
  return `'${escaped.replace(/\\.|['\u2028\u2029]/g, (found) => ESCAPES[found] ?? found)}'`;
}

const ESCAPES: Record<string, string> = { '\\"': '"', "'": "\\'", '\u2028': '\\u2028', '\u2029': '\\u2029' };
