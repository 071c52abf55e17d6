import path from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import sinon from 'sinon';
import {
  attachmentsFolder,
  readSettings,
  SETTING_KEYS,
  settings,
  variableOf,
} from '../../src/settings/settings';
import { LIST } from '../../src/settings/values';
import { noteWorkingDirectory } from '../../steps/platform';
import { code, thrown } from '../support/engine';
import { Project } from '../support/project';

describe('the settings', () => {
  let project: Project;
  beforeEach(() => (project = new Project({ 'package.json': '{}' })));
  afterEach(() => {
    noteWorkingDirectory();
    readSettings();
  });

  /** Reads them as a process would that started in a folder of the project, with only these variables. */
  function read(section?: unknown, env = {}, folder = '.') {
    if (section !== undefined) project.write({ 'package.json': JSON.stringify({ fredastaire: section }) });
    sinon.stub(process, 'env').value(env);
    sinon.stub(process, 'cwd').returns(path.join(project.dir, folder));
    try {
      noteWorkingDirectory();
      return readSettings();
    } finally {
      sinon.restore();
    }
  }
  const valuesOf = (found: object) =>
    Object.fromEntries(Object.entries(found).map(([key, { value }]) => [key, value]));

  const ALL = {
    tags: '@a or @b',
    shard: '1/2',
    seed: -5,
    forbidWarnings: true,
    forbidFlaky: true,
    allow: ['NO_TESTS', 'OPEN_ROW'],
    steps: ['a/*.{js,ts}', 'b.js'],
    report: ['out.html'],
    attachments: 'evidence',
    shuffle: false,
    worldParameters: { url: 'x' },
    workers: 2,
    timings: 'last.html',
    projects: { a: {}, b: {} },
    project: ['a'],
    repeat: 3,
    updateSnapshots: false,
    independentSpecs: true,
  };

  it('are empty where nothing is set', () => {
    expect(read()).to.deep.equal({});
    expect(attachmentsFolder()).to.equal(path.join(project.dir, 'test-results'));
  });

  it('are the same from package.json as from the variables', () => {
    const env = {
      FREDASTAIRE_TAGS: ' @a or @b ',
      FREDASTAIRE_SHARD: '1/2',
      FREDASTAIRE_SEED: '-5',
      FREDASTAIRE_FORBID_WARNINGS: '1',
      FREDASTAIRE_FORBID_FLAKY: '1',
      FREDASTAIRE_ALLOW: 'NO_TESTS, ERR_FREDASTAIRE_OPEN_ROW',
      FREDASTAIRE_STEPS: 'a/*.{js,ts}, b.js',
      FREDASTAIRE_REPORT: 'out.html',
      FREDASTAIRE_ATTACHMENTS: 'evidence',
      FREDASTAIRE_SHUFFLE: '0',
      FREDASTAIRE_WORLD_PARAMETERS: '{"url":"x"}',
      FREDASTAIRE_WORKERS: '2',
      FREDASTAIRE_TIMINGS: 'last.html',
      FREDASTAIRE_PROJECTS: '{"a":{},"b":{}}',
      FREDASTAIRE_PROJECT: 'a',
      FREDASTAIRE_REPEAT: '3',
      FREDASTAIRE_UPDATE_SNAPSHOTS: '0',
      FREDASTAIRE_INDEPENDENT_SPECS: '1',
    };
    expect(SETTING_KEYS.map(variableOf)).to.have.members(Object.keys(env));
    expect(valuesOf(read(undefined, env))).to.deep.equal(ALL);
    expect(valuesOf(read({ ...ALL, report: 'out.html' }))).to.deep.equal(ALL);
  });

  it('let a variable win, unless it is empty', () => {
    const env = { FREDASTAIRE_FORBID_WARNINGS: '0', FREDASTAIRE_STEPS: 'c.js', FREDASTAIRE_TAGS: ' ' };
    expect(valuesOf(read(ALL, env))).to.deep.equal({ ...ALL, forbidWarnings: false, steps: ['c.js'] });
  });

  it('start paths at the folder of package.json, and those of a variable at the working directory', () => {
    read({ attachments: 'a' }, {}, 'deep/in');
    expect(attachmentsFolder()).to.equal(path.join(project.dir, 'a'));
    read(undefined, { FREDASTAIRE_ATTACHMENTS: 'a' }, 'deep/in');
    expect(attachmentsFolder()).to.equal(path.join(project.dir, 'deep/in/a'));
  });

  it('come from the nearest package.json alone', () => {
    project.write({ 'inner/package.json': '{}' });
    expect(read(ALL, {}, 'inner')).to.deep.equal({});
  });

  it('stay as they were read', () => {
    read({ seed: 1 });
    project.write({ 'package.json': '{ "fredastaire": { "seed": 2 } }' });
    expect(settings().seed.value).to.equal(1);
  });

  it('are read from a file as Windows saves it', () => {
    for (const encoding of ['utf8', 'utf16le'] as const) {
      project.write({
        'package.json': Buffer.from('\uFEFF{\r\n"fredastaire": { "tags": "@é" }\r\n}', encoding),
      });
      expect(read().tags.value).to.equal('@é');
    }
  });

  const refusals = [
    [{ forbidWarning: true }, {}, '"forbidWarning" in package.json is no setting'],
    [{ constructor: 1 }, {}, '"constructor" in package.json is no setting'],
    [{ forbidWarnings: 'true' }, {}, '"forbidWarnings" in package.json must be true or false, but is "true"'],
    [{ seed: 1.5 }, {}, 'must be a whole number'],
    [{ tags: '' }, {}, 'a string that is not empty'],
    [{ steps: ['a', 3] }, {}, 'a string or an array of strings'],
    [{ worldParameters: [] }, {}, 'must be an object'],
    [['tags'], {}, '"fredastaire" in package.json must be an object'],
    [null, {}, '"fredastaire" in package.json must be an object'],
    [{}, { FREDASTAIRE_SHUFFLE: 'yes' }, 'FREDASTAIRE_SHUFFLE must be 1 or 0, but is "yes"'],
    [{}, { FREDASTAIRE_SEED: '1e3' }, 'FREDASTAIRE_SEED must be a whole number'],
    [{}, { FREDASTAIRE_STEPS: 'a,,b' }, 'FREDASTAIRE_STEPS must be a list'],
    [{}, { FREDASTAIRE_WORLD_PARAMETERS: '{\nurl: 1}' }, 'must be a JSON object'],
  ] as const;
  for (const [section, env, words] of refusals) {
    it(`refuse ${JSON.stringify([section, env])} in one line`, () => {
      const error = thrown(() => read(section, env));
      expect(error.code).to.equal(code('INVALID_SETTING'));
      expect(error.message).to.include(words).and.not.include('\n');
    });
  }

  it('refuse a package.json that does not parse', () => {
    project.write({ 'package.json': '{\n"fredastaire": }\n' });
    expect(thrown(() => read()).message).to.match(/^Cannot read the settings in package.json: .*$/);
  });

  it('split a list at every comma that is outside braces', () => {
    const glob = fc
      .array(fc.constantFrom('a', '*', '/', '{b,c}', '{d,{e,f}}'), { minLength: 1 })
      .map((parts) => parts.join(''));
    const splitsBack = (globs: string[]) => void expect(LIST.fromText(globs.join(','))).to.deep.equal(globs);
    fc.assert(fc.property(fc.array(glob, { minLength: 1 }), splitsBack), { seed: 1 });
  });
});
