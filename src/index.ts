/// <reference types="mocha" preserve="true" />
// The entry `fredastaire`. The module is the interface function itself, with the other names as its members.
import steps = require('../steps');
import * as data from '../steps/types/data';
import * as declared from '../steps/types/declared';
import * as definitions from '../steps/types/definitions';
import { bindInterface } from './bind';
import './declare/globals';
import * as table from './gherkin/table';
import * as keywords from './declare/keywords';
import * as caseTables from './declare/cases';
import * as servers from './serve/serve';
import * as snapshots from './snapshots/match-snapshot';
import * as scripts from './scripts/run-script';
import * as fixtures from './tables/files';
import * as tables from './tables/types';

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
  export import beforeScenario = steps.beforeScenario;
  export import current = steps.current;
  export import onFailure = steps.onFailure;
  export import attach = steps.attach;
  export import eventually = steps.eventually;
  export import fixture = steps.fixture;
  export import aroundStep = steps.aroundStep;
  export import serve = servers.serve;
  export import matchSnapshot = snapshots.matchSnapshot;

  export import given = keywords.given;
  export import when = keywords.when;
  export import and = keywords.and;
  export import but = keywords.but;
  export import thus = keywords.thus;

  export import DataTable = table.DataTable;
  export import cases = caseTables.cases;
  export import filesAt = fixtures.filesAt;
  export import runScript = scripts.runScript;
}

// The types stand apart, since a bundler cannot tell an alias of a type from one of a value.
declare namespace fredastaire {
  export import Steps = declared.Steps;
  export import World = declared.World;
  export import Across = data.Across;
  export import Lazy = data.Lazy;
  export import Done = definitions.Done;
  export import StepContext = definitions.StepContext;
  export import StepInfo = steps.StepInfo;
  export import Chain = keywords.Chain;
  export import Fixture = tables.Fixture;
  export import FixtureRow = tables.FixtureRow;
}

export = fredastaire;
