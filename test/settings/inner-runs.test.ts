import { expect } from 'chai';
import { COMMAND, follow, PARALLEL, withOwnModules } from '../cli/support';
import { CucumberProject } from '../cucumber/compare';
import { theirSteps } from '../cucumber/shop';
import { host, Project, script, type Result } from '../support/project';

/** `startInner` runs the project in `inner`, with a copy of the variables from the time when this file loaded. */
const START_INNER = `const env = { ...process.env };
globalThis.startInner = (more) => {
  const options = { cwd: 'inner', env: { ...env, ...more }, encoding: 'utf8' };
  console.log(require('child_process').execFileSync(process.execPath, [${JSON.stringify(COMMAND)}, 'test'], options));
};`;

const INNER = {
  'inner/package.json': '{}',
  'inner/test/a.js': "it('a', () => console.log('ran inner-a-' + process.env.FREDASTAIRE_WORKER));",
  'inner/test/b.js': "it('b @outer', () => console.log('ran inner-b'));",
};
const WHOLE_INNER = ['inner-a-undefined', 'inner-b'];

const FLAGS = ['--tags', '@outer', '--shard', '1/2', '--report', 'r.xml'];
const VARIABLES = {
  FREDASTAIRE_TAGS: '@outer',
  FREDASTAIRE_SHARD: '1/2',
  FREDASTAIRE_REPORT: 'r.xml',
  MOCHA_OPTIONS: '--grep starts',
};

function outer(body = 'startInner()', more: Record<string, string> = {}) {
  return withOwnModules(
    new Project({
      ...INNER,
      'steps.js': script(START_INNER),
      'test/a.js': `it('starts a run @outer', function () { this.timeout(0); return ${body}; });
        it('starts nothing', () => console.log('ran untagged'));`,
      'test/b.js': "it('starts in shard 2 @outer', () => console.log('ran other-shard'));",
      ...more,
    }),
  );
}

const ranIn = (out: string) => out.match(/(?<=^ran )\S+/gm);

function expectOwnRun(project: Project, { out, code }: Pick<Result, 'out' | 'code'>) {
  expect([code, ranIn(out)], out).to.deep.equal([0, WHOLE_INNER]);
  expect(project.read('r.xml')).to.include('starts a run');
  expect(project.has('inner/r.xml')).to.equal(false);
}

describe('a run that a test starts', () => {
  const NODE_OPTION = ['--node-option', 'no-deprecation'];
  for (const mode of [[], ['--workers', '2'], PARALLEL, NODE_OPTION]) {
    it(`inherits no flag of fredastaire test ${mode[0] ?? ''}`, async () => {
      const project = outer();
      expectOwnRun(project, await project.cli(['test', '-r', 'steps.js', ...FLAGS, ...mode]));
    });

    it(`inherits no variable of Mocha's command ${mode[0] ?? ''}`, async () => {
      const project = outer();
      const hasWorkers = mode[0] === '--workers';
      const env = { ...VARIABLES, FREDASTAIRE_WORKERS: hasWorkers ? '2' : '' };
      expectOwnRun(project, await project.mocha(hasWorkers ? [] : mode, { env }));
    });
  }

  it('inherits nothing in a watch', async () => {
    const project = outer();
    const child = project.start(host.node, [COMMAND, 'test', '--watch', '-r', 'steps.js', ...FLAGS]);
    const { until, ended } = follow(child);
    const out = await until('Watching for changes.').finally(() => child.stdin.write('q'));
    expectOwnRun(project, { out, code: Number(await ended) });
  });

  for (const mode of [[], ['--parallel', '2']]) {
    it(`inherits nothing from fredastaire cucumber ${mode[0] ?? ''}`, async () => {
      const project = new CucumberProject({
        ...INNER,
        'features/steps.js': theirSteps(
          `${START_INNER} Given('a run', { timeout: -1 }, () => startInner());`,
        ),
        'features/a.feature': 'Feature: F\nScenario: starts a run\nGiven a run',
      });
      expectOwnRun(project, await project.ours(['--report', 'r.xml', ...mode]));
    });
  }

  it('inherits nothing from a program, which gets its variables back', async () => {
    const project = outer(undefined, {
      'test/a.js': `${START_INNER} it('starts a run @outer', () => startInner()); it('b', () => x);`,
      'program.js': `const loaded = require('mocha'), Mocha = loaded.default ?? loaded;
        const mocha = new Mocha({ ui: 'fredastaire', timeout: 0 }).addFile('test/a.js');
        mocha.loadFilesAsync().then(() => mocha.run((failures) => {
          console.log('after the run:', process.env.FREDASTAIRE_TAGS);
          process.exitCode = failures;
        }));`,
    });
    const result = await project.node(['program.js'], { env: VARIABLES });
    expectOwnRun(project, result);
    expect(result.out).to.include('after the run: @outer');
  });

  for (const mode of [[], ['--workers', '2'], PARALLEL]) {
    it(`takes a variable that the test sets, even to the outer value ${mode[0] ?? ''}`, async () => {
      const project = outer("startInner({ FREDASTAIRE_TAGS: '@outer' })");
      const { out, code } = await project.cli(['test', '-r', 'steps.js', ...FLAGS, ...mode]);
      expect([code, ranIn(out)], out).to.deep.equal([0, ['inner-b']]);
    });

    it(`inherits no selection in the same process ${mode[0] ?? ''}`, async () => {
      const project = outer(`new Promise((done) => {
        const loaded = require('mocha'), Mocha = loaded.default ?? loaded;
        new Mocha({ ui: 'fredastaire', reporter: class {} }).addFile('inner/test/a.js').addFile('inner/test/b.js').run(done);
      })`);
      const { out, code } = await project.cli(['test', ...FLAGS, ...mode]);
      expect([code, out.match(/(?<=^ran inner-)\w/gm)], out).to.deep.equal([0, ['a', 'b']]);
    });
  }
});

describe('the settings of the outer run', () => {
  const NODE_OPTION = ['--node-option', 'no-deprecation'];

  it("reach the second process of Mocha's command, although the first has loaded fredastaire", async () => {
    const configured = outer(undefined, { '.mocharc.js': "require('fredastaire');" });
    expectOwnRun(configured, await configured.mocha(NODE_OPTION, { env: VARIABLES }));
    const preloaded = outer();
    const args = ['-r', 'fredastaire', ...preloaded.mochaArgs(NODE_OPTION)];
    expectOwnRun(preloaded, await preloaded.node(args, { env: VARIABLES }));
  });

  it('win over a file that fills in missing variables', async () => {
    const project = outer(undefined, {
      'defaults.js':
        "process.env.FREDASTAIRE_TAGS ??= 'not @outer'; process.env.FREDASTAIRE_REPORT ??= 'r.xml';",
    });
    const args = ['-r', 'steps.js', '-r', 'defaults.js', '--tags', '@outer', '--shard', '1/2'];
    for (const mode of [[], ['--workers', '2'], PARALLEL]) {
      expectOwnRun(project, await project.cli(['test', ...args, ...mode]));
    }
  });
});
