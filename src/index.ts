/// <reference types="mocha" preserve="true" />
// The entry `fredastaire`. The module is the interface function itself, with the other names as its members.
import steps = require('../steps');
import data = require('../steps/types/data');
import declared = require('../steps/types/declared');
import definitions = require('../steps/types/definitions');
import { bindInterface } from './interface/bind';
import './interface/globals';
import type { DataTable as Table } from './gherkin/table';
import keywords = require('./interface/keywords');
import onDemand = require('./on-demand');
import tables = require('./tables/types');

/**
 * The Mocha interface: all of BDD, and the keywords.
 *
 * @example
 * new Mocha({ ui: require('fredastaire') });
 */
function fredastaire(root: object): void {
  bindInterface(root as Mocha.Suite);
}

namespace fredastaire {
  export import addSteps = steps.addSteps;
  export import getSteps = steps.getSteps;
  export import clearSteps = steps.clearSteps;
  export import defineParameterType = steps.defineParameterType;
  export import world = steps.world;
  export import lazy = steps.lazy;
  export import cleanup = steps.cleanup;
  export import step = steps.step;
  export import across = steps.across;
  export import oncePerRun = steps.oncePerRun;
  export import validated = steps.validated;
  export import Steps = declared.Steps;
  export import World = declared.World;
  export import Across = data.Across;
  export import Lazy = data.Lazy;
  export import Done = definitions.Done;
  export import StepContext = definitions.StepContext;

  export import given = keywords.given;
  export import when = keywords.when;
  export import and = keywords.and;
  export import but = keywords.but;
  export import thus = keywords.thus;
  export import Chain = keywords.Chain;

  export import cases = onDemand.cases;
  export import filesAt = onDemand.filesAt;
  export import Fixture = tables.Fixture;
  export import FixtureRow = tables.FixtureRow;
  export import runScript = onDemand.runScript;
  /** The table under a step of a feature. */
  export type DataTable = Table;
}

// Never run. Node finds the names that `import` can take from a CommonJS module by reading its text.
// eslint-disable-next-line no-constant-condition
if (false) {
  module.exports = {
    addSteps: null,
    getSteps: null,
    clearSteps: null,
    defineParameterType: null,
    world: null,
    lazy: null,
    cleanup: null,
    step: null,
    across: null,
    oncePerRun: null,
    validated: null,
    given: null,
    when: null,
    and: null,
    but: null,
    thus: null,
    cases: null,
    filesAt: null,
    runScript: null,
  };
}

export = fredastaire;
