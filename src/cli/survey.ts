import { findMatches } from '../../steps/matching/lookup';
import { allDefinitions, type Definition } from '../../steps/registry/store';
import { locateDefinition, readSource } from '../../steps/failures/source';
import { locate, showPath, type Location, type Site } from '../../steps/site';
import { isOwnCode } from '../../steps/stack';
import { suiteMark, testMark } from '../run/marks';

export interface Place {
  file: string;
  line: number;
}

export interface Finding extends Place {
  kind: 'undefined' | 'ambiguous' | 'replaced' | 'unused';
  text: string;
}

export interface Survey {
  findings: Finding[];
  steps: ({ name: string } & Place & { uses: number })[];
}

interface Use {
  text: string;
  site: Site;
  /** It may be a call of someone else's `step`, so it can use a definition, but not lack one. */
  doubtful?: boolean;
}

/** Holds the registry against all that the loaded files declare, skipped suites too. */
export function survey(root: Mocha.Suite, specs: string[]): Survey {
  const findings: Finding[] = [];
  const counts = new Map(allDefinitions().map((definition) => [definition, 0]));
  const seen = new Set<string>();
  for (const { text, site, doubtful } of [...declaredUses(root), ...nestedUses(specs)]) {
    const place = placeOf(locate(site));
    // A background, or a step in a loop, is one use.
    if (seen.size === seen.add(JSON.stringify([text, place])).size) continue;
    const matches = findMatches(text);
    for (const { definition } of matches) counts.set(definition, counts.get(definition)! + 1);
    if (matches.length !== 1 && !doubtful) {
      findings.push({ kind: matches.length ? 'ambiguous' : 'undefined', text, ...place });
    }
  }

  const finding = (kind: Finding['kind'], of: Definition): Finding => ({
    kind,
    text: of.name,
    ...placeOf(locateDefinition(of)),
  });
  for (const definition of counts.keys()) {
    for (let old = definition.replaces; old; old = old.replaces) findings.push(finding('replaced', old));
  }
  for (const [definition, uses] of counts) if (uses === 0) findings.push(finding('unused', definition));
  const steps = [...counts].map(([each, uses]) => ({
    name: each.name,
    ...placeOf(locateDefinition(each)),
    uses,
  }));
  return { findings, steps };
}

function* declaredUses(suite: Mocha.Suite): Generator<Use> {
  yield* suiteMark(suite).steps;
  for (const test of suite.tests) {
    const { step, scenario } = testMark(test) ?? {};
    yield* step ? [step] : (scenario?.steps ?? []);
  }
  for (const child of suite.suites) yield* declaredUses(child);
}

/** The `step('…')` calls in the project's own files. No step runs here, so they are found in the text. */
function* nestedUses(specs: string[]): Generator<Use> {
  const loaded = Object.keys(require.cache).filter(
    (file) => !/[\\/]node_modules[\\/]/.test(file) && !isOwnCode(file),
  );
  const defining = allDefinitions().map(({ site }) => locate(site)?.file ?? '');
  for (const file of new Set([...defining, ...specs, ...loaded])) {
    if (!/\.[cm]?[jt]sx?$/.test(file)) continue;
    const { calls, importsUs } = readSource(file);
    for (const { text, line, method } of calls) {
      yield { text, site: { file, line }, doubtful: method || !importsUs };
    }
  }
}

function placeOf(location: Location | undefined): Place {
  return { file: showPath(location?.file ?? ''), line: location?.line ?? 0 };
}
