import { snippet } from '../../steps/failures/snippet';
import { showInvisible } from '../../steps/matching/characters';
import { indent } from '../../steps/show';
import { isFeatureFile } from '../gherkin/file-names';
import type { LoadRequest } from '../inspect/loading-process';
import type { Finding, Survey } from '../inspect/survey';
import { surveyProject } from '../inspect/survey-project';
import { readArguments } from './arguments';
import { CHECK_HELP } from './help';
import { paint, plural } from './output';

/** `fredastaire check`. Resolves to the exit code. */
export async function check(args: string[]): Promise<number> {
  const { values: options, positionals: specs } = readArguments(args, CHECK_HELP);
  const request: LoadRequest = { command: 'check', specs, flags: options };
  const survey = await surveyProject(request);
  const findings = [...(await missingInWorkers(request, survey)), ...survey.findings];
  const fails = ({ kind }: Finding): boolean => {
    if (kind === 'warning') return survey.forbidWarnings;
    if (kind === 'unused') return options.strict ?? false;
    return kind !== 'replaced';
  };
  if (options.json) {
    console.log(JSON.stringify(findings, undefined, 2));
  } else {
    for (const finding of findings) console.log('%s', showFinding(finding, fails(finding)));
    printDefinitions(survey);
    console.log(`${plural(survey.steps.length, 'step')} defined: ${summaryOf(findings)}`);
  }
  return findings.some(fails) ? 1 : 0;
}

/** The steps that are undefined once a spec is loaded without the others. */
async function missingInWorkers(
  request: LoadRequest,
  { findings, dependentSpecs }: Survey,
): Promise<Finding[]> {
  // A feature defines no step, so all of them can share a process.
  const features = dependentSpecs.filter((spec) => isFeatureFile(spec));
  const groups = dependentSpecs.filter((spec) => !features.includes(spec)).map((spec) => [spec]);
  if (features.length > 0) groups.push(features);

  const keyOf = ({ kind, text, file, line }: Finding): string => JSON.stringify([kind, text, file, line]);
  const known = new Set(findings.map(keyOf));
  const note =
    'only another spec defines it, which a parallel worker may not have loaded. Move it to a step file';
  const missing: Finding[] = [];
  const surveys: Survey[] = [];
  for (const group of groups) surveys.push(await surveyProject(request, group));
  for (const finding of surveys.flatMap((each) => each.findings)) {
    if (finding.kind !== 'undefined' || known.has(keyOf(finding))) continue;
    known.add(keyOf(finding));
    missing.push({ ...finding, note });
  }
  return missing;
}

function printDefinitions({ toDefine }: Survey): void {
  if (toDefine.length === 0) return;
  const code = snippet(toDefine.map(({ text, hasData }) => ({ text, data: hasData ? {} : undefined })));
  console.log(
    '\nTo define %s, paste this into a step file:\n\n%s\n',
    toDefine.length > 1 ? 'the undefined steps' : 'the undefined step',
    indent(code),
  );
}

function showFinding({ kind, text, file, line, code, tags, note }: Finding, fails: boolean): string {
  const label = paint(process.stdout, fails ? 'red' : 'yellow', code ? `${kind}:` : `${kind} step`);
  if (code) return `${file}:${line}: ${label} ${text} [${code}]`;
  const scope = tags ? ` for ${tags}` : '';
  return `${file}:${line}: ${label} "${showInvisible(text)}"${scope}${note ? `: ${note}` : ''}`;
}

function summaryOf(findings: Finding[]): string {
  const counts = new Map<string, number>();
  for (const { kind } of findings) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  const parts = [...counts].map(([kind, count]) =>
    kind === 'warning' || kind === 'error' ? plural(count, kind) : `${count} ${kind}`,
  );
  return parts.join(', ') || 'nothing to report';
}
