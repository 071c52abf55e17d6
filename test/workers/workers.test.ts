import { expect } from 'chai';
import { allTests } from '../../src/record/walk';
import { readHtml } from '../../src/reports/read-html';
import { runTest } from '../cli/support';
import { lines, mochaMajor } from '../support/project';
import { feature, PoolProject } from './support';

describe('workers', () => {
  it('run units at once, with each setup once in each worker, and the global setup once before all', async () => {
    const pool = new PoolProject({
      'global.js': `exports.mochaGlobalSetup = () => { note('global'); process.env.URL = 'set'; };
        exports.mochaGlobalTeardown = () => note('teardown');
        exports.mochaHooks = { beforeAll: () => note('root'), afterAll: () => note('end') };
        addSteps({ once: oncePerRun(() => note('once')) });`,
      'test/a.js': `const url = process.env.URL;
        describe('P @parallel', () => {
          given('note setup').and('once');
          after(() => note('after'));
          for (const n of [1, 2, 3, 4, 5, 6]) it('t' + n, async () => {
            assert.deepEqual([url, process.env.FREDASTAIRE_WORKER, process.send], ['set', String(current.worker), undefined]);
            log('begin', n); await meet('p', 3); console.error('error', n); process.stdout.write(Buffer.from('end ' + n + '\\n'));
          });
        });`,
      'test/b.feature': feature('once', 'once'),
    });
    const { stdout, said, code } = await pool.run(3, '-r', 'global.js', '--report', 'r.html');
    expect([code, pool.log[0], pool.log.at(-1)], stdout).to.deep.equal([0, '0 global', '0 teardown']);
    expect(
      ['global', 'root', 'end', 'setup', 'after', 'once'].map((word) => pool.workersAt(word)),
    ).to.deep.equal(['0', ...Array(5).fill('012')]);
    const numbers = [1, 2, 3, 4, 5, 6];
    expect(lines(stdout).slice(0, 21)).to.deep.equal([
      'P @parallel',
      'Given note setup',
      'And once',
      ...numbers.flatMap((n) => [`begin ${n}`, `end ${n}`, `✔ t${n}`]),
    ]);
    expect(said).to.deep.equal(numbers.map((n) => `error ${n}`));
    const workers = allTests(readHtml(`${pool.project.dir}/r.html`).root).map(
      ({ test }) => test.attempts[0].worker,
    );
    expect([...new Set(workers)]).to.have.members([0, 1, 2]);
  });

  it('start in two waves if there are more than cores, and the second does not wait for ever', async () => {
    const run = async (whileLoading: string) => {
      const pool = new PoolProject({
        'cores.js': `require('node:os').availableParallelism = () => 1;
          if (process.env.FREDASTAIRE_WORKER) { require('node:fs').appendFileSync('log.txt', 'loading\\n'); ${whileLoading} }`,
        'test/a.feature': feature('3 meet at a', '3 meet at a', '3 meet at a'),
      });
      const { stdout, code } = await pool.run(3, '-r', 'cores.js');
      return [code, pool.workersAt('at a'), lines(stdout).at(-1)];
    };
    const untilAllLoad =
      "while (require('node:fs').readFileSync('log.txt', 'utf8').split('loading').length < 4);";
    expect(await run('')).to.deep.equal([0, '012', '3 passing']);
    expect(await run(untilAllLoad)).to.deep.equal([0, '012', '3 passing']);
  });

  it('inherit what the global setup sets, and nothing that files set while they load', async () => {
    const pool = new PoolProject({
      'cores.js': `require('node:os').availableParallelism = () => 1;
        process.env.DATABASE ??= 'shop' + current.worker;`,
      'global.js': "exports.mochaGlobalSetup = () => { process.env.URL = 'set'; delete process.env.PATH; };",
      'test/a.js': `const early = process.env.LATE;
        describe('P @parallel', () => [1, 2, 3].forEach((n) => it('t' + n, () => {
          const { DATABASE, URL, PATH } = process.env;
          note('saw', DATABASE, early ?? '-', URL ?? '-', PATH ? 'path' : '-');
          return meet('p', 3);
        })));`,
      'test/b.js': "process.env.LATE = 'leaked';",
    });
    const seen = async (...args: string[]) => {
      const { code, stdout } = await pool.run(3, '-r', 'cores.js', ...args);
      expect(code, stdout).to.equal(0);
      return pool.log.filter((line) => line.includes('saw')).sort();
    };
    expect(await seen()).to.deep.equal([0, 1, 2].map((n) => `${n} saw shop${n} - - path`));
    expect(await seen('-r', 'global.js')).to.deep.equal([0, 1, 2].map((n) => `${n} saw shop${n} - set -`));
  });

  it('let the global setup have the last word on a variable, as it has in a serial run', async () => {
    const pool = new PoolProject({
      'global.js':
        "exports.mochaGlobalSetup = () => { process.env.CURRENCY = 'USD'; delete process.env.MOCKED; };",
      'test/a.js': `Object.assign(process.env, { CURRENCY: 'EUR', MOCKED: 'yes' });
        it('is in euros', () => assert.equal(process.env.CURRENCY, 'EUR'));
        it('is mocked', () => assert.equal(process.env.MOCKED, 'yes'));`,
    });
    for (const workers of [0, 1]) {
      const { stdout, code } = await pool.run(workers, '-r', 'global.js');
      expect([lines(stdout).at(-1), code]).to.deep.equal(['0 passing, 2 failing', 2]);
    }
  });

  it('keep locks and exclusive units apart, also under the command of Mocha', async () => {
    const pool = new PoolProject({
      'test/a.feature': feature(
        '3 meet at start',
        '3 meet at start',
        '@lock:db 3 meet at start; it holds db',
        '@lock:db it holds db',
        '@lock:db @lock:x it holds db',
        'it holds any',
        '@exclusive it holds all',
      ),
    });
    const { code, out } = await pool.project.mocha(['test/a.feature'], { env: { FREDASTAIRE_WORKERS: '3' } });
    const marks = pool.log.map((line) => line.slice(2));
    expect([code, marks.slice(0, 2)], out).to.deep.equal([0, ['+all', '-all']]);
    expect(marks.filter((mark) => mark.endsWith('db')).join(' ')).to.equal('+db -db +db -db +db -db');
  });

  it('start with what took longest last time, and leave a worker with no work idle', async () => {
    const pool = new PoolProject({
      'test/a.js':
        "before(() => note('root')); describe.isolated('S', () => { it('a', () => note('a')); it('b', () => (note('b'), sleep(400))); });",
    });
    const order = async (workers: number, ...args: string[]) => {
      await pool.run(workers, ...args);
      return pool.log.map((line) => line.slice(2)).join(' ');
    };
    expect([await order(1), await order(1), await order(2, '--grep', 'a')]).to.deep.equal([
      'root a b',
      'root b a',
      'root a',
    ]);
  });

  it('follow .only, --failed and --bail, and pass warnings and attachments on', async () => {
    const pool = new PoolProject({
      'test/a.js': `describe.isolated.only('S', () => {
        afterEach(() => attach('late note', 'text'));
        it('a', () => { log('ran a'); addSteps({ 'it exits': () => {} }); });
        it('b', () => { log('ran b'); assert.fail('boom'); });
        it('c', () => log('ran c'));
      }); it('d', () => log('ran d'));`,
    });
    const first = await pool.run(2, '--no-forbid-only');
    expect([first.ran, first.code]).to.deep.equal(['a b c', 1]);
    expect(first.stdout).to.match(/Attachment "late note": test-results/);
    expect(first.stderr.match(/WARN_FREDASTAIRE_REPLACED_STEP/g)).to.have.length(1);
    expect(await pool.run(2, '--failed')).to.include({ ran: 'b', code: 1 });
    const bailed = await pool.run(1, '--bail', '--grep', 'S [bc]', '--shuffle', '--seed', '1');
    expect([bailed.ran, bailed.code, lines(bailed.stdout).includes('1 not run')]).to.deep.equal([
      'b',
      1,
      true,
    ]);
  });

  it('run the tests that hooks declare once, through the filters', async () => {
    const pool = new PoolProject({
      'test/a.js': `const declare = (name) => describe(name, () => { it(name, () => log('ran', name)); it('no @slow', () => log('ran slow')); });
        before(() => void declare('root'));
        describe('P @parallel', () => { before(() => void declare('shared')); it('a', () => meet('p', 2)); it('b', () => meet('p', 2)); });
        describe('own', () => { before(function () { this.test.parent.addTest(new this.currentTest.constructor('added', () => assert.fail('boom'))); }); it('c', () => {}); });`,
    });
    const { ran, stdout, code } = await pool.run(2, '--tags', 'not @slow');
    expect([ran, lines(stdout).at(-1), code], stdout).to.deep.equal([
      'root shared',
      '5 passing, 1 failing',
      1,
    ]);
    pool.project.write({ 'test/a.js': "it('a', () => { it('never', () => {}); });" });
    expect((await pool.run(1)).stderr).to.include('never ran. The first is "never"');
  });

  it('stop at the first difference between their tests and those of the main process', async () => {
    const pool = new PoolProject({
      'test/a.js': "it('same', () => log('ran same')); it('of ' + process.env.FREDASTAIRE_WORKER, () => {});",
    });
    const { ran, stdout, code } = await pool.run(1);
    expect([ran, code]).to.deep.equal(['', 1]);
    expect(stdout).to.include(
      'it has "of 0" in test/a.js where the main process has "of undefined" in test/a.js',
    );
  });

  it('stop if one of them skips a test that a serial run would run', async () => {
    const pool = new PoolProject({
      'global.js': "exports.mochaGlobalSetup = () => { process.env.FULL = '1'; };",
      'test/a.js': `it.skip('always', () => {});
        (process.env.FULL ? describe.skip : describe)('A', () => it('b', () => assert.fail()));`,
    });
    const { stdout, code } = await pool.run(1, '-r', 'global.js');
    expect(stdout).to.include('Worker 0 declared "A › b" as skipped, and the main process did not.');
    expect(code).to.equal(1);
  });

  it("are refused beside Mocha's --parallel, and a program is told that it has none", async () => {
    const pool = new PoolProject({
      'test/a.js': "it('a', () => log('ran', current.worker, process.env.FREDASTAIRE_WORKER));",
      'main.cjs':
        "const loaded = require('mocha'); new (loaded.default ?? loaded)({ ui: 'fredastaire' }).addFile('test/a.js').run();",
    });
    const env = { FREDASTAIRE_WORKERS: '50%' };
    const results = [
      await pool.run(2, '--parallel'),
      await pool.project.mocha(['--parallel', '--jobs', '2'], { env }),
    ];
    expect(
      results.map(({ out, code }) => [lines(out).length, /cannot be combined/.test(out), code]),
    ).to.deep.equal([
      [1, true, 2],
      [1, true, 1],
    ]);
    expect((await pool.project.node(['main.cjs'], { env })).out)
      .to.include('in one process')
      .and.include('ran 0 undefined');
    expect((await runTest(pool.project, ['--workers', 'many'])).stderr).to.include(
      '--workers must be a number of workers',
    );
  });

  const reporters = {
    json: ['--reporter-option', 'output=report.txt'],
    mochawesome: ['--reporter-option', 'reportDir=.,reportFilename=report,html=false,quiet=true'],
    // It cannot extend the reporter class of Mocha 12.
    ...(mochaMajor < 12 && { 'mocha-junit-reporter': ['--reporter-option', 'mochaFile=report.txt'] }),
  };
  for (const [name, options] of Object.entries(reporters)) {
    it(`give ${name} what a serial run does`, async () => {
      const pool = new PoolProject(
        {
          'test/a.js': `describe('P @parallel', () => { given('it fails'); it('a', () => {}); it('b', () => {}); });
            describe.isolated('I', function () { this.retries(1);
              it('flaky', function () { this.test.context = 'noted'; assert(current.attempt > 1); });
              it('mess', () => void cleanup(() => assert.fail('cleanup'))); it('skipped'); });`,
          'test/b.feature': feature('it fails', 'note a'),
        },
        ['fredastaire', 'mocha', ...(name === 'json' ? [] : [name])],
      );
      const report = async (workers: number) => {
        const { code, stderr } = await pool.run(workers, '--reporter', name, ...options);
        const text = pool.project.read(name === 'mochawesome' ? 'report.json' : 'report.txt');
        const steady = text.replace(
          / (time|timestamp)="[^"]*"|"(duration|start|end|speed|uuid|parentUUID)": .*|"[\da-f-]{36}"|(\\n|\n) +at [^\n\\"\]]*/g,
          '',
        );
        expect(code, stderr).to.be.above(0);
        // The fields of an error may come in another order.
        return [code, ...lines(steady).filter((line) => !line.startsWith('"name"'))];
      };
      const serial = await report(0);
      expect(serial.join()).to.include('boom').and.include('cleanup');
      expect(await report(3)).to.deep.equal(serial);
    });
  }

  it('let Mocha fail the tests behind a hook, if it is told to', async function () {
    if (mochaMajor < 11) this.skip();
    const pool = new PoolProject({
      'test/a.js': `describe('A @parallel', () => { before(() => assert.fail('boom')); it('a', () => {}); it('b', () => {}); });
        describe('B @parallel', () => { beforeEach(() => assert.fail('boom')); it('c', () => {}); it('d', () => {}); });
        describe('C', () => { beforeEach(() => assert.fail('boom')); it('e', () => {}); it('f', () => {}); describe('D', () => it('g', () => {})); });`,
    });
    const outcome = async (workers: number) => {
      const { stdout, code } = await pool.run(workers, '--fail-hook-affected-tests');
      return [code, ...lines(stdout).filter((line) => !line.startsWith('at '))];
    };
    expect(await outcome(2)).to.deep.equal(await outcome(0));
  });
});

describe('shards with timings', () => {
  const files = {
    'test/a.js': `describe.isolated('S', () => { it('slow', () => (log('ran slow'), sleep(600))); ${[...'abcde'].map((name) => `it('${name}', () => log('ran ${name}'));`).join('')} });`,
  };

  it('take equal time by an earlier report, and an equal count without one', async () => {
    const pool = new PoolProject(files);
    const shard = (number: number, ...more: string[]) =>
      pool.run(0, '--shard', `${number}/2`, '--timings', 'all.html', '--report', `${number}.html`, ...more);
    const first = [await shard(1), await shard(2)];
    expect(first.map(({ ran }) => ran.split(' ').length)).to.deep.equal([3, 3]);
    expect(first[0].said).to.deep.equal(['all.html is missing, so the tests are dealt out by count.']);
    expect((await pool.project.cli(['merge', '1.html', '2.html', '--report', 'all.html'])).code).to.equal(0);
    expect([(await shard(1)).ran, (await shard(2, '--workers', '2')).ran]).to.deep.equal([
      'slow',
      'a b c d e',
    ]);

    const before = pool.project.read('all.html');
    const refusals = [await shard(1, '--report', 'all.html'), await shard(1, '--parallel', '--jobs', '2')];
    expect(refusals.map(({ said, code }) => [said.length, code])).to.deep.equal([
      [1, 1],
      [1, 1],
    ]);
    expect(pool.project.read('all.html')).to.equal(before);
  });
});
