import { expect } from 'chai';
import { ciOf } from '../../src/record/ci';
import { allTests } from '../../src/record/walk';
import { story } from '../support/project';
import { report } from './support';

describe('the details of a record', () => {
  it("are the definition behind a false or a timeout, a row's values, and the build", async () => {
    const project = story(
      `unused: () => {},
      'it is {int}': (n) =>
        n === 1,
      'it hangs': async function () {
        this.timeout(5);

        await new Promise(() => {});
      },`,
      `it('own', function (done) {\n  this.timeout(5);\n});\nafter(() => { process.env.GIT_COMMIT = 'changed'; });`,
      {
        'test/b.feature': `Feature: F
          Scenario: hangs\nGiven it hangs
          Rule: R
          Scenario Outline: row\nThen it is <n>\nExamples:\n| n | password |\n| 2 | hunter2 |`,
      },
    );
    const env = { GITHUB_SERVER_URL: '', GITHUB_SHA: 'abc123' };
    const { record } = await report(project, ['test/*'], env);
    const tests = allTests(record.root).map(({ test }) => test);
    const sources = tests.map(({ attempts }) => attempts[0].errors[0].source);
    expect(sources.map(({ place, first, lines }) => [place.file, first, lines.length])).to.deep.equal([
      ['test/a.js', 1, 3],
      ['steps.js', 4, 5],
      ['steps.js', 2, 2],
    ]);
    expect(tests[2].example).to.equal('n: 2, password: ***');
    expect(record.runs[0].ci.commit).to.equal('abc123');
  });

  it('come from the variables of a CI server, without a login', () => {
    expect(ciOf({})).to.equal(undefined);
    const jenkins = { BUILD_URL: 'https://me:pw@ci.example/job/7/', BUILD_NUMBER: '7', GIT_COMMIT: 'abc' };
    expect(ciOf(jenkins)).to.include({
      server: 'Jenkins',
      build: '7',
      url: 'https://ci.example/job/7/',
      commit: 'abc',
    });
    const pullRequest = {
      GITHUB_SERVER_URL: 'https://git.example',
      GITHUB_REPOSITORY: 'a/b',
      GITHUB_RUN_ID: '9',
      GITHUB_SHA: 'def',
      GITHUB_HEAD_REF: 'topic',
      GITHUB_EVENT_NAME: 'pull_request',
      GITHUB_EVENT_PATH: 'missing.json',
    };
    expect(ciOf(pullRequest)).to.include({
      url: 'https://git.example/a/b/actions/runs/9',
      commit: 'def',
      branch: 'topic',
    });
  });
});
