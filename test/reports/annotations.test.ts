import { expect } from 'chai';
import fc from 'fast-check';
import path from 'node:path';
import { errorCommand, withoutCommands } from '../../src/reports/console/workflow-commands';
import { mochaMajor, Project, script, story } from '../support/project';

const unescape = (text: string) => text.replace(/%(25|0D|0A|3A|2C)/g, decodeURIComponent);

/** The lines that GitHub would take for commands. */
const commandsIn = (out: string) => out.split(/[\r\n]/).filter((line) => /^[\s\x85]*::|##\[/.test(line));

function annotationsIn(out: string) {
  return commandsIn(out).map((command) => {
    const [, properties, message] = /^::error (.*?)::(.*)$/s.exec(command) ?? expect.fail(command);
    const pairs = properties.split(',').map((pair) => pair.split(/=(.*)/s, 2).map(unescape));
    return { ...Object.fromEntries(pairs), message: unescape(message) };
  });
}

/** The project is a subfolder of the repository. */
function onGitHub(project: Project, args: string[] = [], more = {}) {
  const env = { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: path.dirname(project.dir), ...more };
  return project.cli(['test', '--require', 'steps.js', ...args], { env });
}

const STEPS = `
  'it opens': () => {},
  'it jams': () => false,
  'it is pushed': () => step('it jams'),
  'it leaks': () => cleanup(() => { throw new Error('leak'); }),`;
const SPEC = `
describe('Setup', () => {
  given('it jams');
  it('waits', () => {});
});
describe('Code', () => {
  it('throws', () => {
    require('../helper')();
  });
  it('hangs', (done) => {}).timeout(20).retries(1);
  it('is flaky', () => assert.equal(current.attempt, 2)).retries(1);
  thus('it is pushed');
});
describe('Hook', () => {
  before(function (done) { this.timeout(20); });
  it('waits', () => {});
});`;
const FILES = {
  'helper.js': "module.exports = () => { throw new Error('no'); };",
  'test/b.feature': `Feature: Door
  Scenario: nested
    Given it opens
    Then it is pushed
  Scenario: undefined
    Given it opens
    Then it sings
  Scenario: cleanup
    Given it leaks
  Scenario Outline: row
    Then it <does>
    Examples:
      | does |
      | jams |`,
};
const PLACES = [
  ...[2, 7, 9, 11, 14].map((line) => `test/a.js:${line}`),
  ...[4, 7, 8, 11].map((line) => `test/b.feature:${line}`),
];

describe('annotations on GitHub Actions', () => {
  for (const flags of [[], ['--workers', '2'], ['--parallel', '--jobs', '2']]) {
    it(`stand on the line of each failure ${flags.join(' ')}`, async () => {
      const project = story(STEPS, SPEC, FILES);
      const { stdout, out } = await onGitHub(project, flags);
      const found = annotationsIn(stdout);
      const expected = PLACES.map((place) => `${path.basename(project.dir)}/${place}`);
      expect(
        found.map(({ file, line }) => `${file}:${line}`),
        out,
      ).to.have.members(expected);
      const nested = found.find(({ title }) => title === 'Door › nested');
      expect(nested.message).to.include('Then it is pushed\nThe step "it jams" returned false.');
    });
  }

  it('name the project, and stop at ten', async () => {
    const project = story('', "for (let n = 0; n < 6; n++) it(`t${n}`, () => Promise.reject('no'));", {
      'package.json': JSON.stringify({ fredastaire: { projects: { desktop: {}, phone: {} } } }),
    });
    const { stdout } = await onGitHub(project, [], { GITHUB_WORKSPACE: project.dir });
    const found = annotationsIn(stdout);
    expect(found).to.have.length(10);
    expect(found[9]).to.include({ file: 'test/a.js', line: '1', title: 'phone › t3' });
    expect(stdout).to.include('2 more failures have no annotation');
  });

  it('mask secrets, and let no title or message be a command', async () => {
    const project = new Project({
      'steps.js': '',
      'test/a.js': script(`describe('::warning::a', () => it('b,c ##[error]' + process.env.API_TOKEN, () => {
        throw new Error('100%0A\\n::stop-commands::x\\r::notice::y ' + process.env.API_TOKEN);
      }));`),
    });
    const { stdout } = await onGitHub(project, [], { API_TOKEN: 'hunter:2,%##[hunter' });
    expect(stdout).not.to.include('hunter');
    expect(annotationsIn(stdout).map(({ title, message }) => [title, message])).to.eql([
      ['::warning::a › b,c ##\\[error]***', '100%0A\n::stop-commands::x\r::notice::y ***'],
    ]);
  });

  it("take the place of those of Mocha's github-actions reporter", async function () {
    if (mochaMajor < 12) this.skip();
    const project = story(STEPS, '', { 'test/b.feature': 'Feature: Door\nScenario: shut\nThen it jams' });
    const env = { GITHUB_WORKSPACE: project.dir, GITHUB_STEP_SUMMARY: path.join(project.dir, 'job') };
    const { stdout } = await project.mocha(['-R', 'github-actions', 'test/b.feature'], { env });
    expect(annotationsIn(stdout).map(({ file, line }) => `${file}:${line}`)).to.eql(['test/b.feature:3']);
    expect(stdout).to.match(/Door\n +1\) shut\n/);
    expect(project.read('job')).to.include('1 failing');
  });

  it('are printed nowhere else', async () => {
    const { stdout } = await story(STEPS, "describe('a', () => thus('it jams'));").mocha();
    expect(stdout).to.include('1 failing').and.not.include('::error');
  });

  it('keep any text as text', () => {
    const unit = fc.constantFrom(...'a \n\r\t\x85%:,=#[é', '::', '%0A', '##[', '::error ');
    const text = fc.string({ unit, minLength: 1 });
    const property = fc.property(text, text, (title, message) => {
      const [shownTitle, shownMessage] = [title, message].map((each) => each.replaceAll('##[', '##\\['));
      expect(annotationsIn(errorCommand({ file: 'a,b.js', line: 1, title, message }))).to.eql([
        { file: 'a,b.js', line: '1', title: shownTitle, message: shownMessage },
      ]);
      expect(commandsIn(withoutCommands(message))).to.eql([]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
