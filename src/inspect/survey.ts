import { locateDefinition } from '../../steps/failures/source';
import { findMatchesAnywhere } from '../../steps/matching/lookup';
import { allDefinitions, type Definition } from '../../steps/registry/store';
import { locate, showPath, type Location } from '../../steps/site';
import { isMistake, takeWarnings } from '../../steps/warnings';
import type { DefiningSpecs } from '../declare/defining-specs';
import { importedBy } from '../declare/imports';
import { checkUse } from '../declare/independent-specs';
import { realPath } from '../plan/paths';
import { PlanReader } from '../plan/reader';
import { settings } from '../settings/settings';
import { faultOf, matchesOf, replacedBy, reportMistakesOfUse } from './judge';
import { isTemplate } from './templates/gaps';
import { declaredUses, nestedUses } from './uses';

export interface Place {
  file: string;
  line: number;
}

export interface Finding extends Place {
  kind: 'undefined' | 'ambiguous' | 'replaced' | 'unused' | 'warning' | 'error';
  /** The step, or the message of a warning or an error. */
  text: string;
  /** The code of a warning or an error. */
  code?: string;
  /** The tags to which a definition is limited. */
  tags?: string | undefined;
  /** Why a step is undefined, though the project has it. */
  note?: string | undefined;
}

export interface Survey {
  findings: Finding[];
  steps: ({ name: string; tags: string | undefined } & Place & { uses: number })[];
  /** The steps that have no definition at all. One that is given data needs one more parameter. */
  toDefine: { text: string; hasData: boolean }[];
  forbidWarnings: boolean;
  /** In a parallel run, the specs that may lack a step when they are loaded alone. */
  dependentSpecs: string[];
}

/** Compares the definitions with all the steps that the loaded files declare, in skipped suites too. */
export function survey(root: Mocha.Suite, specs: string[], definingSpecs: DefiningSpecs): Survey {
  // By text and place: a background, or a step in a loop, is one use.
  const unresolved = new Map<string, Finding>();
  const toDefine = new Map<string, boolean>();
  const places = new Map(allDefinitions().map((definition) => [definition, new Set<string>()]));
  const allSpecs = new Set(specs);
  const usedByFile = new Map<string, Set<Definition>>();
  for (const use of [...declaredUses(new PlanReader(root, specs)), ...nestedUses(specs)]) {
    const { text, shown = text, site, file } = use;
    const place = placeOf(locate(site));
    const key = JSON.stringify([shown, place]);
    const matches = matchesOf(use);
    for (const match of matches) {
      places.get(match.definition)?.add(key);
      if (!use.tags && !use.doubtful && allSpecs.has(file) && matches.length === 1) {
        checkUse(use, match.definition, file);
      }
      usedByFile.set(file, (usedByFile.get(file) ?? new Set<Definition>()).add(match.definition));
    }
    reportMistakesOfUse(use, matches);
    const kind = faultOf(use, matches);
    if (!kind) continue;
    const note = kind === 'undefined' && !isTemplate(text) ? noteOn(text) : undefined;
    unresolved.set(key, { kind, text: shown, ...place, note });
    if (kind === 'undefined' && !note) toDefine.set(text, toDefine.get(text) || use.data !== undefined);
  }

  const unused = [...places].filter(([, keys]) => keys.size === 0).map(([definition]) => definition);
  return {
    findings: [
      ...unresolved.values(),
      ...[...places.keys()].flatMap(replacedBy).map((each) => findingOf('replaced', each)),
      ...unused.map((each) => findingOf('unused', each)),
      ...takeWarnings().map(({ message, file, line, code }): Finding => ({
        kind: isMistake({ code }) ? 'error' : 'warning',
        text: message,
        file,
        line,
        code,
      })),
    ],
    steps: [...places].map(([definition, keys]) => ({
      name: definition.name,
      tags: definition.scope?.tags,
      ...placeOf(locateDefinition(definition)),
      uses: keys.size,
    })),
    toDefine: [...toDefine].map(([text, hasData]) => ({ text, hasData })),
    forbidWarnings: settings().forbidWarnings?.value ?? false,
    dependentSpecs: dependentSpecs(specs, definingSpecs, usedByFile),
  };
}

function noteOn(text: string): string | undefined {
  const scopes = findMatchesAnywhere(text).map(({ definition }) => definition.scope?.tags);
  return scopes.length > 0 ? `it is defined only for ${scopes.join(', and for ')}` : undefined;
}

function findingOf(kind: Finding['kind'], definition: Definition): Finding {
  return {
    kind,
    text: definition.name,
    ...placeOf(locateDefinition(definition)),
    tags: definition.scope?.tags,
  };
}

function placeOf(location: Location | undefined): Place {
  return { file: showPath(location?.file ?? ''), line: location?.line ?? 0 };
}

// A worker of a parallel run may get any one spec alone. It then lacks the steps that other specs define.

/**
 * The specs that use a step which another spec loaded, and that do not visibly import its file. Only loading such a
 * spec alone can tell whether it has the step too.
 *
 * @param used the definitions that each file uses
 */
export function dependentSpecs(
  specs: string[],
  definingSpecs: DefiningSpecs,
  used: Map<string, Set<Definition>>,
): string[] {
  if (definingSpecs.size === 0) return [];
  const sources = new Map([...definingSpecs.keys()].map((each) => [each, locate(each.site)?.file ?? '']));
  const allSpecs = new Set(specs);
  return specs.filter((spec) => {
    const files = importedBy(spec);
    const isMissing = (definition: Definition): boolean => {
      const source = sources.get(definition);
      if (source === undefined || definingSpecs.get(definition) === realPath(spec)) return false;
      return !files.has(source) || allSpecs.has(source);
    };
    return [...files].some((file) => [...(used.get(file) ?? [])].some(isMissing));
  });
}
