// dd-trace wraps the methods of Mocha's runner, and adds clones of each test that its agent does not know.
import path from 'node:path';
import { expect } from 'chai';
import { COMMAND, install, locked, MOCHA, projectWith, withStandIn } from './support';

/** Everything that would go anywhere but to the stand-in is off. */
const ENV = {
  NODE_OPTIONS: '--require dd-trace/ci/init',
  DD_API_KEY: '',
  DD_CIVISIBILITY_AGENTLESS_ENABLED: 'false',
  DD_AGENTLESS_LOG_SUBMISSION_ENABLED: 'false',
  DD_CIVISIBILITY_GIT_UPLOAD_ENABLED: 'false',
  DD_CIVISIBILITY_GIT_UNSHALLOW_ENABLED: 'false',
  DD_CRASHTRACKING_ENABLED: 'false',
  DD_INSTRUMENTATION_TELEMETRY_ENABLED: 'false',
  DD_PROFILING_ENABLED: 'false',
  DD_REMOTE_CONFIGURATION_ENABLED: 'false',
  DD_RUNTIME_METRICS_ENABLED: 'false',
  DD_TEST_FAILED_TEST_REPLAY_ENABLED: 'false',
  // It asks for the settings of a commit, and the project has none.
  DD_GIT_REPOSITORY_URL: 'http://127.0.0.1/shop.git',
  DD_GIT_COMMIT_SHA: '1'.repeat(40),
};

const CLONES = 2;
const FINDS_NEW_TESTS = {
  known_tests_enabled: true,
  early_flake_detection: {
    enabled: true,
    slow_test_retries: { '5s': CLONES },
    faulty_session_threshold: 100,
  },
};

const FILES = {
  'steps.js': `require('fredastaire').addSteps({
    'the till opens': () => { require('node:fs').appendFileSync('calls.txt', 'x'); },
    'the till jams': () => { throw new Error('jammed'); },
  });`,
  'test/plain.js': `describe('Plain', () => { it('opens', () => { require('node:fs').appendFileSync('calls.txt', 'x'); }); });`,
  'test/thus.js': "describe('Story', () => { thus('the till opens'); });",
  'test/opens.feature': 'Feature: Till\nScenario: opens\nThen the till opens',
  'test/jams.feature': 'Feature: Old till\nScenario: jams\nThen the till jams',
  'calls.txt': '',
};

describe('dd-trace', () => {
  let modules: string;
  before(() => {
    modules = install('dd-trace', ['dd-trace@5.138.0', '@msgpack/msgpack@3.1.3', locked('mocha')]);
  });

  /** `reported` has the name and the status of each test that the agent was told of, sorted. */
  async function traced(args: string[], settings = {}) {
    const { decode } = require(path.join(modules, '@msgpack/msgpack'));
    const reported: string[] = [];
    function agent(url: string, body: Buffer) {
      if (url === '/info') return { endpoints: ['/evp_proxy/v2'] };
      if (url.endsWith('/setting')) return { data: { attributes: settings } };
      if (url.endsWith('/libraries/tests')) {
        return { data: { attributes: { tests: { mocha: { 'gone.js': ['gone'] } } } } };
      }
      if (url.endsWith('/citestcycle')) {
        for (const { type, content } of decode(body).events) {
          if (type === 'test') reported.push(`${content.meta['test.name']}: ${content.meta['test.status']}`);
        }
      }
      return {};
    }
    const project = projectWith(modules, FILES);
    const result = await withStandIn(agent, (port) =>
      project.node(args, { env: { ...ENV, DD_TRACE_AGENT_URL: `http://127.0.0.1:${port}` } }),
    );
    return { ...result, reported: reported.sort(), calls: project.read('calls.txt').length };
  }

  for (const [kind, name, args] of [
    ['a test under BDD, for comparison', 'Plain opens', [MOCHA, 'test/plain.js']],
    ['a test', 'Plain opens', [COMMAND, 'test', 'test/plain.js']],
    ['a thus', 'Story Then the till opens', [COMMAND, 'test', 'test/thus.js']],
    ['a scenario', 'Till opens', [COMMAND, 'test', 'test/opens.feature']],
  ] as const) {
    it(`runs the clones of what is new, and they pass: ${kind}`, async () => {
      const { code, out, reported, calls } = await traced([...args], FINDS_NEW_TESTS);
      expect(reported, out).to.deep.equal(Array(1 + CLONES).fill(`${name}: pass`));
      expect({ code, calls }, out).to.deep.equal({ code: 0, calls: 1 + CLONES });
      expect(out).to.include(`${1 + CLONES} passing`);
    });
  }

  for (const [mode, flags] of Object.entries({ serially: [], 'on workers': ['--workers', '2'] })) {
    it(`is told of each test once, ${mode}`, async () => {
      const { code, out, reported } = await traced([COMMAND, 'test', ...flags]);
      expect(reported, out).to.deep.equal([
        'Old till jams: fail',
        'Plain opens: pass',
        'Story Then the till opens: pass',
        'Till opens: pass',
      ]);
      expect(code, out).to.equal(1);
    });
  }
});
