import { expect } from 'chai';
import { areInert } from '../../src/inspect/code/inert';

const HEAD = "import { addSteps, fixture } from 'fredastaire'; import { app, make } from './app';";

describe('a file that only declares things and adds steps', () => {
  for (const code of [
    "addSteps({ a: () => { app.reset(); process.env.X = '1'; }, async b() { await make(); } });",
    "export const steps = addSteps({}); type Mine = typeof steps; declare module 'x' { interface Steps extends Mine {} }",
    "export const shop = fixture(() => make(), { per: 'run' }); const seen = new Map<string, number>();",
    "const fred = require('fredastaire'); fred.addSteps({}); exports.a = 1; module.exports.b = () => make();",
    "import './more-steps'; require('./others'); export * from './rest'; export class Page { open() { make(); } } const page = new Page();",
  ]) {
    it(`may be: ${code}`, () =>
      expect(areInert('a.ts', HEAD + code, `${HEAD + code}\n// edited`)).to.equal(true));
  }

  for (const code of [
    "process.env.MODE = 'test';",
    'beforeScenario(() => {});',
    "app.use('/x');",
    'const server = app.listen();',
    'const changed = Object.assign(app, { mode: 1 });',
    'export const money = defineParameterType({});',
    'export const made = make();',
    'function start() {} const started = start();',
    'export const mochaHooks = {};',
    'for (const each of [1]) make(each);',
    'const ready = await Promise.resolve();',
    'addSteps({',
  ]) {
    it(`may not be, or have been: ${code}`, () => {
      expect([areInert('a.ts', HEAD, HEAD + code), areInert('a.ts', HEAD + code, HEAD)]).to.deep.equal([
        false,
        false,
      ]);
    });
  }

  it('must import what it did', () => {
    expect(areInert('a.ts', HEAD, `${HEAD} import './setup';`)).to.equal(false);
  });
});
