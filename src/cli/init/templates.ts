import type { Project } from './project';

const DEFINITIONS = `addSteps({
  'a tank with {int} kg of fuel': (mass) => {
    world.fuel = mass;
  },
  'the engine burns {int} kg': (mass) => {
    world.fuel -= mass;
  },
  '{int} kg are left': (mass) => {
    assert.equal(world.fuel, mass);
  },
});
`;

const IMPORTS = `import assert from 'node:assert/strict';
import { addSteps, world } from 'fredastaire';
`;

const REQUIRES = `const assert = require('node:assert/strict');
const { addSteps, world } = require('fredastaire');
`;

// The reference is for a tsconfig.json with `"types": []`, as `tsc --init` writes it.
const TYPED_STEPS = `/// <reference types="node" />
${IMPORTS}
const steps = ${DEFINITIONS}
type Defined = typeof steps;

// With these, the compiler checks the names of steps and the keys of the world.
// Every step file then needs its own \`interface Steps\`, or the compiler refuses its steps.
declare module 'fredastaire' {
  interface Steps extends Defined {}
  interface World {
    fuel: number;
  }
}
`;

export function stepFile({ typescript, usesImport }: Project): string {
  return typescript ? TYPED_STEPS : `${usesImport ? IMPORTS : REQUIRES}\n${DEFINITIONS}`;
}

export const SPEC = `describe('A burn', () => {
  given('a tank with 100 kg of fuel');
  when('the engine burns 30 kg');
  thus('70 kg are left');
});
`;

export const FEATURE = `Feature: Burns

  Scenario: Two burns in a row
    Given a tank with 100 kg of fuel
    When the engine burns 30 kg
    And the engine burns 20 kg
    Then 50 kg are left
`;

export function sampleSpecOf({ ending }: Project): string {
  return `test/burn.spec.${ending}`;
}

/** Node's own loader needs imports with their `.ts`, and takes no syntax that is more than a type. */
const FOR_NODES_LOADER = `
    "allowImportingTsExtensions": true,
    "erasableSyntaxOnly": true,`;

export function tsconfig({ loader }: Project): string {
  return `{
  "compilerOptions": {
    "module": "nodenext",
    "strict": true,
    "noEmit": true,${loader === 'node' ? FOR_NODES_LOADER : ''}
    "skipLibCheck": true,
    "types": ["node", "fredastaire"]
  }
}
`;
}
