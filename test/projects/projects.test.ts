import { expect } from 'chai';
import { LoggedProject } from '../fixtures/support';
import { ALL_FORMATS, outline, readReports } from '../record/support';
import { host, lines } from '../support/project';

const SETTINGS = {
  worldParameters: { device: 'Desktop', locale: 'en' },
  projects: { desktop: {}, phone: { tags: 'not @wide', parameters: { device: 'Pixel' } } },
};
const STEPS = `addSteps({
  'I see {word}': (word) => { note(current.project, word); assert.notEqual(process.env.BROKEN, current.project + word); },
});`;
const FILES = {
  'test/a.feature': 'Feature: Shop\nScenario: menu\n* I see menu\n@wide\nScenario: table\n* I see table',
  'test/b.js': "describe('Cart', () => {\ngiven('I see cart');\nit('is empty', () => {}); });",
};
const ALL = ['desktop cart', 'desktop menu', 'desktop table', 'phone cart', 'phone menu'];
const shop = (steps = '', files = {}) => new LoggedProject(STEPS + steps, { ...FILES, ...files }, SETTINGS);

describe('projects', () => {
  for (const flags of [[], ['--workers', '3']]) {
    it(`run each test once in each project whose tags keep it ${flags.join(' ')}`, async () => {
      const { code, log, stdout } = await shop().run(...flags);
      expect([code, log.sort()], stdout).to.eql([0, ALL]);
      expect(
        lines(stdout)
          .filter((line) => !line.includes('I see'))
          .join('|'),
      ).to.equal('desktop|Shop|✔ menu|✔ table|Cart|✔ is empty|phone|Shop|✔ menu|Cart|✔ is empty|5 passing');
    });
  }

  for (const flags of [[], ['--workers', '2'], ['--parallel', '--jobs', '2']]) {
    it(`can be chosen, and give the same titles ${flags.join(' ')}`, async () => {
      const project = shop();
      const { log } = await project.run('--project', 'phone', '-R', 'json', '-O', 'output=r.json', ...flags);
      expect(log.sort()).to.eql(['phone cart', 'phone menu']);
      expect(
        JSON.parse(project.project.read('r.json')).tests.map(({ fullTitle }) => fullTitle),
      ).to.have.members(['phone Shop menu', 'phone Cart is empty']);
    });
  }

  it("work under Mocha's own command", async () => {
    const project = shop();
    const { titles, code } = await project.project.json(['test/b.js']);
    expect([code, titles]).to.eql([0, ['desktop Cart is empty', 'phone Cart is empty']]);
  });

  it('share nothing but locks and the global setup', async () => {
    const steps = `
      const tell = (what) => () => note(what, current.project, current.parameters.device, current.parameters.locale);
      const server = fixture(tell('run'), { per: 'run' });
      exports.mochaGlobalSetup = () => note('global');
      exports.mochaHooks = { beforeAll: tell('root') };
      addSteps({ once: oncePerRun(tell('once')), 'I print': async () => { await server(); note('+'); await sleep(300); note('-'); } });`;
    const { log } = await shop(steps, {
      'test/c.feature': 'Feature: C\n@lock:printer\nScenario: S\n* once\n* I print',
    }).run('test/c.feature', '--workers', '2');
    const perProject = ['root', 'once', 'run'].flatMap((what) => [
      `${what} desktop Desktop en`,
      `${what} phone Pixel en`,
    ]);
    expect(log.filter((line) => line.length > 1)).to.have.members(['global', ...perProject]);
    expect(log.filter((line) => line.length === 1).join('')).to.equal('+-+-');
  });

  it('go on when a root hook of one fails, or a worker of one dies', async () => {
    const broken = await shop(
      "exports.mochaHooks = { beforeAll: () => assert.notEqual(current.project, 'desktop') };",
    ).run();
    expect([broken.log.sort(), lines(broken.stdout).at(-1)]).to.eql([
      ['phone cart', 'phone menu'],
      '2 passing, 3 not run, 1 failing',
    ]);
    const dies = "it('dies', () => current.project === 'phone' || process.kill(process.pid, 'SIGKILL'));";
    const { log, stdout } = await shop('', { 'test/c.js': dies }).run('--workers', '2');
    expect([log.sort(), lines(stdout).at(-1)]).to.eql([ALL, '6 passing, 1 failing']);
    expect(stdout).to.include('1) desktop › dies');
  });

  const filters = {
    'a line': [['test/a.feature:2'], 'menu'],
    'a line of code': [['test/b.js:3'], 'cart'],
    'a pattern, which does not see the project': [['--grep', '^Shop m'], 'menu'],
    'tags and a random order': [['--tags', 'not @wide', '--shuffle', 'test/a.feature'], 'menu'],
  } as const;
  for (const [name, [args, word]] of Object.entries(filters)) {
    it(`follow ${name}`, async () => {
      expect((await shop().run(...args)).log).to.eql([`desktop ${word}`, `phone ${word}`]);
      expect((await shop().run(...args, '--project', 'phone')).log).to.eql([`phone ${word}`]);
    });
  }

  it('follow .only, and run the tests that a hook declares', async () => {
    const spec =
      "describe.only('O', function () { before(() => { this.addTest(new (require('mocha').Test)('late', () => note('late'))); }); thus('I see only'); });";
    const { log, code } = await shop('', { 'test/c.js': spec }).run();
    expect([code, log]).to.eql([0, ['desktop only', 'late', 'phone only', 'late']]);
  });

  it('are in --list, with the same ids however they are chosen', async () => {
    const project = shop();
    expect(lines((await project.run('--list', 'test/b.js')).stdout)).to.eql([
      'test/b.js:3  desktop › Cart › is empty',
      'test/b.js:3  phone › Cart › is empty',
    ]);
    const list = async (...args: string[]) =>
      JSON.parse((await project.run('--list', '--json', ...args)).stdout);
    const all = await list();
    expect(new Set(all.map(({ id }) => id)).size).to.equal(5);
    expect(await list('--project', 'phone')).to.eql(all.filter((test) => test.project === 'phone'));
  });

  it('keep their failures apart for --failed', async () => {
    const project = shop();
    const { stderr } = await project.project.cli(['test'], { env: { BROKEN: 'phonemenu' } });
    expect(stderr).to.include('test/a.feature:2  phone Shop menu');
    expect((await project.run('--project', 'desktop')).code).to.equal(0);
    expect((await project.run('--failed')).log).to.eql(['phone menu']);
    expect((await project.run('--failed')).log.sort()).to.eql(ALL);
  });

  it('are in every report', async () => {
    const { project } = shop('exports.mochaHooks = { beforeAll() {} };');
    const { code } = await project.cli(['test'], { env: { ...ALL_FORMATS, BROKEN: 'phonemenu' } });
    const { record } = await readReports(project, code);
    expect(outline(record).filter((line) => /^( {0,2}[#b]| *\[failed)/.test(line))).to.eql([
      '# desktop',
      '  before: beforeAll',
      '  # Shop',
      '  # Cart',
      '# phone',
      '  before: beforeAll',
      '  # Shop',
      '    [failed] menu',
      '  # Cart',
    ]);
    expect(project.read('out/r.xml')).to.include('classname="phone › Shop"');
    for (const file of ['out/r.json', 'out/r.ndjson']) {
      expect(project.read(file)).to.include('phone › menu').and.include('desktop › menu');
    }
  });

  it('of separate runs and shards merge into one report, which misses none in silence', async () => {
    const project = shop();
    const pages = [];
    for (const name of ['desktop', 'phone']) {
      for (const shard of ['1', '2']) {
        pages.push(`${name}${shard}.html`);
        await project.run('--project', name, '--shard', `${shard}/2`, '--report', pages.at(-1));
      }
    }
    const merge = async (...args: string[]) => {
      const { code, stdout, stderr } = await project.project.cli(['merge', ...args, '--report', 'all.html']);
      return [code, stdout.split('.')[0], ...lines(stderr)];
    };
    expect(await merge(...pages)).to.eql([0, '5 passed']);
    expect(await merge(...pages.slice(0, 3))).to.eql([1, '4 passed', 'Shard 2/2 of phone is missing.']);
    expect((await merge(...pages.slice(0, 2)))[2]).to.include('The project phone is missing');
    expect(await merge(...pages.slice(0, 2), '--project', 'desktop')).to.eql([0, '3 passed']);
    expect((await merge(...pages, '--project', 'desk'))[2]).to.include('There is no project "desk"');
  });

  it('may be empty in a run of named files', async () => {
    const { code, log } = await shop('', { 'test/c.js': "it('c @wide', () => note('c'));" }).run('test/c.js');
    expect([code, log]).to.eql([0, ['c']]);
  });

  it('leave check as it is', async () => {
    const { code, out } = await shop().project.cli(['check']);
    expect(code, out).to.equal(0);
  });

  describe('stop the run', () => {
    const refusals: [object, string[], string][] = [
      [SETTINGS, ['--project', 'tablet'], 'There is no project "tablet". The projects are desktop, phone.'],
      [{}, ['--project', 'phone'], 'there are no projects'],
      [{ projects: {} }, [], 'has no project'],
      [{ projects: { a: [] } }, [], 'The project "a" of "projects" in package.json must be an object'],
      [{ projects: { a: { use: {} } } }, [], 'has the key "use"'],
      [{ projects: { a: { tags: '@a and' } } }, [], 'has tags that are not valid'],
      [{ projects: { a: {}, b: { tags: '@wid' } } }, [], 'The project b has no test'],
      [{ projects: { 'a,b': {} } }, [], 'needs a name with no comma'],
      [SETTINGS, ['--parallel', '--jobs', '2'], 'Use --workers, or choose one project'],
    ];
    for (const [settings, args, text] of refusals) {
      it(`with: ${text}`, async () => {
        const { code, stderr, log } = await new LoggedProject(STEPS, FILES, settings).run(...args);
        expect(stderr).to.include(text);
        expect([code > 0, log]).to.eql([true, []]);
      });
    }

    it('if a file reads current.project as it loads', async () => {
      const { code, out } = await shop('', { 'test/c.js': 'describe(current.project, () => {});' }).run();
      expect([code, out.includes('All projects declare the same tests')]).to.eql([1, true]);
    });

    it('of a program, unless one is chosen', async () => {
      const program =
        "require('./helpers'); require('./steps'); const { Mocha = require('mocha') } = require('mocha'); new Mocha({ ui: require('fredastaire') }).addFile('test/b.js').run();";
      const project = shop('', { 'main.js': program });
      expect((await project.project.exec(host.node, ['main.js'])).stderr).to.include(
        'choose one project with FREDASTAIRE_PROJECT',
      );
      await project.project.node(['main.js'], { env: { FREDASTAIRE_PROJECT: 'phone' } });
      expect(project.log).to.eql(['phone cart']);
    });
  });
});
