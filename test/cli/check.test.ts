import { once } from 'node:events';
import { expect } from 'chai';
import { host, lines, Project, script, story } from '../support/project';
import { COMMAND } from './support';

const PARALLEL = {
  '.mocharc.json': '{ "parallel": true, "jobs": 2, "extension": ["js", "mjs", "feature"] }',
};

async function check(project: Project, args: string[] = [], env = {}) {
  const { stdout, out, code } = await project.cli(['check', '--json', ...args], { env });
  expect(stdout, out).to.match(/^\[/);
  const findings = JSON.parse(stdout);
  const places = findings.map(
    (each) => `${each.code?.replace(/.*FREDASTAIRE_/, '') ?? each.kind} ${each.file}:${each.line}`,
  );
  return { findings, places, code };
}

describe('fredastaire check', () => {
  it('lists mistakes as errors', async () => {
    const project = story(
      "'id {int}': (id, table) => {},",
      "given('id 9007199254740993'); it('a', () => {});",
      {
        'test/b.feature': 'Feature: F\nScenario: S\n* id 9007199254740991\n| open',
      },
    );
    const args = ['-r', 'steps.js', 'test/*'];
    const { places, findings, code } = await check(project, args);
    expect([places, code]).to.deep.equal([['UNSAFE_INTEGER test/a.js:1', 'OPEN_ROW test/b.feature:4'], 1]);
    expect(findings[0]).to.include({ kind: 'error' }).and.have.property('text').that.includes('{biginteger}');
    const [, second, summary] = lines((await project.cli(['check', ...args])).out);
    expect(second).to.match(/^test\/b.feature:4: error: "open" .*\[ERR_FREDASTAIRE_OPEN_ROW\]$/);
    expect(summary).to.equal('1 step defined: 2 errors');
  });

  it('lists warnings, and fails on them only with forbidWarnings', async () => {
    const project = story('a: () => {},', "thus('a');", { 'test/b.feature': 'Feature: F' });
    const args = ['-r', 'steps.js', 'test/*'];
    const { places, findings, code } = await check(project, args);
    expect([places, findings[0].kind, code]).to.deep.equal([
      ['EMPTY_FEATURE test/b.feature:1'],
      'warning',
      0,
    ]);

    project.write({ 'package.json': '{ "fredastaire": { "forbidWarnings": true } }' });
    const forbidden = await project.cli(['check', ...args]);
    expect(lines(forbidden.out)[0]).to.match(
      /^test\/b.feature:1: warning: .*\[WARN_FREDASTAIRE_EMPTY_FEATURE\]$/,
    );
    expect([lines(forbidden.out)[1], forbidden.code]).to.deep.equal(['1 step defined: 1 warning', 1]);
  });

  it('warns of a step that replaces one from another file, unless that is meant', async () => {
    const project = story(
      'a: () => {}, b: () => {}, c: () => {}, d: () => {},',
      "for (const text of 'abcde') given(text); it('x', () => {});",
      {
        'more.js': script(`
        addSteps({
          e: () => {},
          a: () => {},
        });
        addSteps({ b: () => {} }, { replace: true });
        addSteps({ c: () => {} }, { tags: 'not @x' });
        addSteps({ d: require('fredastaire').getSteps().d });
        addSteps({ e: () => {} });`),
      },
    );
    const { findings } = await check(project, ['-r', 'steps.js', '-r', 'more.js']);
    const warnings = findings.filter(({ kind }) => kind === 'warning');
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include({ code: 'WARN_FREDASTAIRE_REPLACED_STEP', file: 'more.js', line: 3 });
    expect(warnings[0].text).to.include('"a" replaces the one at steps.js:1');
    expect(findings.filter(({ kind }) => kind === 'replaced').map(({ text }) => text)).to.have.members([
      'a',
      'd',
      'e',
    ]);
  });

  it('prints a definition to paste for each undefined step, however many there are', async () => {
    const texts = [
      '3 "probes" fly',
      '4 "rovers" fly',
      ...[...'abcdefghijkl'].map((letter) => `it's ${letter}`),
    ];
    const project = story('', `${JSON.stringify(texts)}.forEach((text) => thus(text)); thus('a table', []);`);
    const { stdout } = await project.cli(['check', '-r', 'steps.js']);
    const [code] = /^ {2}addSteps\(\{[^]*^ {2}\}\);$/m.exec(stdout);
    expect(code.match(/=> \{/g)).to.have.length(14);
    expect(code).to.include("'a table': (data) => {");
    project.write({ 'steps.js': script(code) });
    expect((await check(project, ['-r', 'steps.js'])).findings).to.deep.equal([]);
    expect((await project.json()).counts).to.deep.equal([0, 15, 0]);
  });

  it('knows scopes, as steps does', async () => {
    const project = new Project({
      'steps.js': script(`
        addSteps({ shut: () => {}, nested: () => {} }, { tags: '@door' });
        addSteps({ shut: () => {}, nested: () => {}, idle: () => {} }, { tags: '@valve' });`),
      'test/a.js': script(`
        describe('A @door', () => { given('shut'); it('a', () => step('nested')); });
        describe('B', () => { given('shut'); it('b @door', () => {}); });
        describe.isolated('C', () => { given('shut'); it('c @door', () => {}); });`),
      'test/b.feature': '@valve\nFeature: F\nScenario: 1\n* shut\n@door\nScenario: 2\n* shut',
    });
    const args = ['-r', 'steps.js', 'test/*'];
    expect(lines((await project.cli(['check', ...args])).out)).to.deep.equal([
      'test/a.js:2: undefined step "shut": it is defined only for @door, and for @valve',
      'test/b.feature:7: ambiguous step "shut"',
      'steps.js:2: unused step "idle" for @valve',
      '5 steps defined: 1 undefined, 1 ambiguous, 1 unused',
    ]);
    expect(lines((await project.cli(['steps', ...args])).out)[0]).to.equal(
      'shut    steps.js:1, 3 uses, for @door',
    );
  });

  it('loads the steps of the settings, and lists the mistakes of suites', async () => {
    const project = new Project({
      'package.json': '{ "fredastaire": { "steps": "support/*" } }',
      'support/a.js': script('addSteps({ a: () => {} });'),
      'test/a.js': "given('a');\ndescribe('A', () => { given('a'); });",
    });
    expect((await check(project)).places).to.deep.equal(['NO_TESTS test/a.js:1', 'NO_TESTS test/a.js:2']);
  });

  for (const ending of ['jsx', 'tsx']) {
    it(`reads step() after JSX, in a .${ending} file`, async () => {
      const generics = 'const same = <T,>(x: T) => x; type Same = <T>(x: T) => T;';
      const project = new Project({
        '.mocharc.json': '{ "node-option": ["import=tsx"] }',
        [`test/a.${ending}`]: `import { addSteps, step } from 'fredastaire'; ${ending === 'tsx' ? generics : ''}
          const page = () => <p>Don't call step('text'), \`or ( {step('inside')}</p>; it('a', () => step('after'));
          addSteps({
            idle: () => <br />,
          });`,
      });
      const file = `test/a.${ending}`;
      const { findings, places } = await check(project, [file]);
      expect(findings.map(({ text }) => text)).to.deep.equal(['inside', 'after', 'idle']);
      expect(places).to.deep.equal([`undefined ${file}:2`, `undefined ${file}:2`, `unused ${file}:4`]);
    });
  }

  it('matches the templates in steps that call steps by their fixed words', async () => {
    const project = story(
      `'I fit {int} bolts': (n) => {}, 'I fit {int} nuts': (n) => {},
      'a kit of {int}': async (n) => {
        await step(\`I fit \${n} nuts\`);
        await step(\`I add \${n} bolts\`);
        await require('fredastaire').step('I add ' + n + ' bolts');
        await world.machine.step(\`turn \${n} times\`);
      },`,
      "thus('a kit of 2');",
    );
    const { out, code } = await project.cli(['check', '-r', 'steps.js']);
    expect([lines(out), code]).to.deep.equal([
      [
        'steps.js:4: undefined step "I add ${n} bolts"',
        'steps.js:5: undefined step "I add ${n} bolts"',
        'steps.js:1: unused step "I fit {int} bolts"',
        'To define the undefined step, paste this into a step file:',
        'addSteps({',
        "'I add {} bolts': (value) => {",
        "throw new Error('This step is not written yet');",
        '},',
        '});',
        '3 steps defined: 2 undefined, 1 unused',
      ],
      1,
    ]);
  });

  it('has a parser that no test run loads', async () => {
    const spy = `const { readFileSync } = require('node:fs');
      const files = Object.keys(require.cache).filter((file) => file.includes('dist'));
      const hasParser = files.some((file) => readFileSync(file, 'utf8').includes('BABEL_PARSER_SYNTAX_ERROR'));
      require('node:fs').writeFileSync('parser', String(hasParser));`;
    const project = story("a: () => step(`b ${1}`), 'b {int}': (n) => {},", `thus('a'); ${spy}`);
    const loads = async (command: string) => {
      const { code } = await project.cli([command, '-r', 'steps.js']);
      return [code, project.read('parser')];
    };
    expect([await loads('test'), await loads('check')]).to.deep.equal([
      [0, 'false'],
      [0, 'true'],
    ]);
  });

  it('reads step() in an ES module helper', async () => {
    const project = new Project({
      'steps.mjs': "import { addSteps } from 'fredastaire'; addSteps({ 'a user': () => {} });",
      'test/a.mjs': "import { signIn } from '../helper.mjs'; it('x', signIn);",
      'helper.mjs': "export * from './deep er.mjs';",
      'deep er.mjs':
        "import { step } from 'fredastaire';\nexport const signIn = () => step('a usr') && step('a user');",
    });
    const { places, code } = await check(project, ['-r', 'steps.mjs', 'test/a.mjs']);
    expect([places, code]).to.deep.equal([['undefined deep er.mjs:2'], 1]);
  });

  it("knows that in a parallel run one spec's steps are not there for another", async () => {
    const project = new Project({
      ...PARALLEL,
      'shared.js': script('addSteps({ shared: () => {} });'),
      'helper.js': script("exports.own = () => step('own');"),
      'test/a.js': script("require('../shared'); addSteps({ own: () => {} }); thus('own').and('shared');"),
      'test/b.mjs': "import '../shared.js'; thus('shared');",
      'test/c.js':
        "require(`${__dirname}/../shared`); describe('C', () => { thus('shared');\nthus('own'); });",
      'test/d.js': "it('d', require('../helper').own);",
      'test/e.feature': 'Feature: F\nScenario: S\n* shared',
    });
    const { places, findings, code } = await check(project);
    expect(places).to.deep.equal([
      'undefined test/c.js:2',
      'undefined helper.js:1',
      'undefined test/e.feature:3',
    ]);
    expect([findings[0].note.includes('another spec'), code]).to.deep.equal([true, 1]);
    expect((await check(project.write({ '.mocharc.json': '{}' }), ['test/*'])).places).to.deep.equal([]);
  });

  it('fails on a spec that does not load in a parallel run', async () => {
    const { out, code } = await new Project({ ...PARALLEL, 'test/a.js': 'oops();' }).cli(['check']);
    expect([out.includes('oops is not defined'), code]).to.deep.equal([true, 1]);
  });

  for (const jobs of [0, 1]) {
    it(`loads the specs of a parallel run with ${jobs} jobs, which has no workers`, async () => {
      const project = new Project({
        '.mocharc.json': JSON.stringify({ parallel: true, jobs }),
        'package.json': '{ "fredastaire": { "steps": "steps.mjs" } }',
        'steps.mjs': "import { addSteps } from 'fredastaire'; addSteps({ a() {} });",
        'test/a.js': "thus('a').and('gone');",
      });
      expect(await check(project)).to.deep.include({ places: ['undefined test/a.js:1'], code: 1 });
    });
  }

  it('ends though the configuration says to watch', async () => {
    const project = new Project({ '.mocharc.json': '{ "watch": true }', 'test/a.js': "thus('gone');" });
    expect(await check(project)).to.deep.include({ places: ['undefined test/a.js:1'], code: 1 });
  });

  it('loads TypeScript as test does, whatever node-option says', async () => {
    const project = new Project({
      '.mocharc.json': '{ "node-option": ["expose-gc"] }',
      'package.json': '{ "fredastaire": { "steps": "steps.ts" } }',
      'steps.ts': "import { addSteps } from 'fredastaire'; addSteps({ a(): void {} }); globalThis.gc();",
      'test/a.ts': "enum Text { A = 'a' } thus(Text.A);",
    });
    expect((await project.cli(['test'])).code).to.equal(0);
    expect(await check(project)).to.deep.include({ places: [], code: 0 });
  });

  it('loads the project in the one process that it starts', async () => {
    const project = new Project({
      'test/a.js': "require('fs').writeFileSync('parent', String(process.ppid));",
    });
    const command = project.start(host.node, [COMMAND, 'check']);
    await once(command, 'exit');
    expect(project.read('parent')).to.equal(String(command.pid));
  });

  it('ignores the settings of selection and reports, and writes no file', async () => {
    const fredastaire = { tags: '@none', shard: '2/2', shuffle: true, report: 'out/a.html' };
    const project = new Project({
      'package.json': JSON.stringify({ fredastaire }),
      'test/a.js': "thus('gone');",
    });
    for (const env of [{}, { FREDASTAIRE_TAGS: 'bad', FREDASTAIRE_REPORT: 'out/b.xml' }]) {
      expect((await check(project, [], env)).places).to.deep.equal(['undefined test/a.js:1']);
    }
    expect(project.has('out')).to.equal(false);
  });
});
