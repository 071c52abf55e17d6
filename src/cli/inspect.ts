import { askMocha, type MochaFlags } from './ask-mocha';
import { paint } from './output';
import type { Finding } from './survey';

type Options = MochaFlags & { json?: boolean; strict?: boolean };

/** `fredastaire check`. Returns the exit code. */
export function check(specs: string[], options: Options): number {
  const { findings, steps } = askMocha(specs, options, true);
  const fails = ({ kind }: Finding): boolean =>
    kind === 'undefined' || kind === 'ambiguous' || (kind === 'unused' && !!options.strict);
  if (options.json) {
    console.log(JSON.stringify(findings, undefined, 2));
  } else {
    const counts = new Map<string, number>();
    for (const finding of findings) {
      const { kind, text, file, line } = finding;
      counts.set(kind, (counts.get(kind) ?? 0) + 1);
      console.log(
        '%s:%d: %s "%s"',
        file,
        line,
        paint(process.stdout, fails(finding) ? 'red' : 'yellow', `${kind} step`),
        text,
      );
    }
    const summary = [...counts].map(([kind, count]) => `${count} ${kind}`).join(', ');
    console.log(`${plural(steps.length, 'step')} defined: ${summary || 'nothing to report'}`);
  }
  return findings.some(fails) ? 1 : 0;
}

/** `fredastaire steps`. Returns the exit code. */
export function steps(specs: string[], options: Options): number {
  const { steps: all } = askMocha(specs, options, false);
  if (options.json) {
    console.log(JSON.stringify(all, undefined, 2));
    return 0;
  }
  const width = all.reduce((widest, { name }) => Math.max(widest, Math.min(name.length, 60)), 0);
  for (const { name, file, line, uses } of all) {
    console.log(
      '%s  %s',
      name.padEnd(width),
      paint(process.stdout, 'grey', `${file}:${line}, ${plural(uses, 'use')}`),
    );
  }
  if (all.length === 0) console.log('No steps are defined. Load your step file with --require.');
  return 0;
}

function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
