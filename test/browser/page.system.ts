// The packed tarball on a plain page.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { lines, Project, repository } from '../support/project';
import { installed, locked } from './packed';
import { GREEN, RED, spec, WARNED } from './specs';
import { IMPORT_MAP, RUN, useMochaPages } from './support';

const MOCHAS = { 10: 'mocha@10.8.2', 11: 'mocha@11.8.0', 12: locked('mocha') };

const pageFor = (mocha: string, scripts = '<script type="module" src="spec.js"></script>') =>
  `<!doctype html><link rel="stylesheet" href="/node_modules/${mocha}/mocha.css"><div id="mocha"></div>${IMPORT_MAP}
  <script src="/node_modules/${mocha}/mocha.js"></script>${scripts}<script type="module">${RUN}</script>`;

describe('a plain page', () => {
  const runPage = useMochaPages();
  let project: Project;
  before(() => {
    project = installed([
      locked('fast-check'),
      ...Object.entries(MOCHAS).map(([major, name]) => `mocha-${major}@npm:${name}`),
    ]);
  });
  const run = (code: string, { major = '12', query = '', scripts = undefined } = {}) => {
    project.write({ 'spec.js': code, 'index.html': pageFor(`mocha-${major}`, scripts) });
    return runPage(project.dir, `index.html${query}`);
  };

  for (const major of Object.keys(MOCHAS)) {
    describe(`with Mocha ${major}`, () => {
      it('passes a sound suite, and shows its steps', async () => {
        const { failures, failed, passed, pending, page } = await run(GREEN, { major });
        expect(failed).to.deep.equal([]);
        expect([failures, passed.length, pending.length]).to.deep.equal([0, 17, 2]);
        const shown = await page.$$eval('#mocha-report :is(h1, h2, .step)', (all) =>
          all.map((each) =>
            each.textContent
              .replace(/(\d+ms )?‣/, '')
              .replace(/ \(\d+ms\)/, '')
              .replace(/ +/g, ' ')
              .trim(),
          ),
        );
        expect(shown.slice(0, 4)).to.deep.equal([
          'plain',
          'Given a tank of 100 kg',
          'And a depot',
          'When I burn twice',
        ]);
        expect(shown.join('|')).to.include(
          'isolated @tag|Given a tank of 50 kg|And a depot|burns|Given a tank',
        );
        expect(shown).to.include.members(['- Given a <b>bold</b> skip', 'knows a failure (known failure)']);
      });

      it('names a failed step, its callers and their places', async () => {
        const { page, pending } = await run(RED['a failed step'][0], { major });
        const shown = lines(await page.innerText('pre.error'));
        expect(shown.slice(0, 2).join()).to.match(
          /^Error: no fuel,at \S*inner \((http.*\/)?spec\.js:3:\d+\)$/,
        );
        expect(shown.slice(2, -1)).to.deep.equal([
          'In step: inner',
          'with { kg: 3 }',
          'used at spec.js:2',
          'defined at spec.js:3',
          'Called by: Given outer',
          'used at spec.js:5',
          'defined at spec.js:2',
        ]);
        const [, address] = /^Attachment "page": (blob:.*)/.exec(shown.at(-1));
        expect(await page.evaluate(`fetch('${address}').then((response) => response.text())`)).to.equal(
          'text',
        );
        expect(pending).to.deep.equal(['a b']);
      });

      it('fails for each kind of fault, once', async () => {
        for (const [name, [code, text]] of Object.entries(RED)) {
          const { failures, failed } = await run(code, { major });
          expect(failures, name).to.equal(1);
          expect(failed[0].message, name).to.include(text);
        }
      });
    });
  }

  it('fails when a script throws while it loads, or cannot be fetched', async () => {
    const scripts = ['spec.js', 'throws.js', 'missing.js']
      .map((name) => `<script type="module" src="${name}"></script>`)
      .join('');
    project.write({ 'throws.js': "throw new Error('bad spec');" });
    const { failures, failed } = await run(spec("it('a', () => {});"), { scripts });
    expect(failures).to.equal(2);
    expect(failed.map(({ message }) => message).join()).to.match(/^bad spec,The script .*missing\.js/);
  });

  it('fails when a promise is rejected while the page loads, unless the page expects that', async () => {
    const code = "(async () => assertShape(1, 2))(); await sleep(50); it('a', () => {});";
    const awaited = (start: string) => {
      project.write({
        'spec.js': spec(start + code),
        'index.html': pageFor('mocha-12', '').replace(RUN, `await import('./spec.js'); ${RUN}`),
      });
      return runPage(project.dir, 'index.html');
    };
    const { failures, failed } = await awaited('');
    expect([failures, failed[0].message].join()).to.match(/^1,.*mismatch/);
    const expects = "addEventListener('unhandledrejection', (event) => event.preventDefault());";
    expect(await awaited(expects)).to.include({ failures: 0 });
  });

  it('lets no retry erase an uncaught error', async () => {
    const { failed } = await run(
      spec(`it('a', () => { globalThis.later = () => setTimeout(() => assertShape(1, 2)); });
      it('b', async function () { this.retries(2); if (current.attempt === 1) later(); await sleep(50); });`),
    );
    expect(failed.map(({ message }) => message).join()).to.include('mismatch');
  });

  it("does not take two of the browser's objects for equal when neither shows its state", async () => {
    const { failed, passed } = await run(
      spec(`it('differ', () => assertShape(new Path2D('M0 0L1 1'), new Path2D('M5 5L9 9')));
      it('equal', () => assertShape([new DOMPoint(1, 2), new Map()], [new DOMPoint(1, 2), new Map()]));`),
    );
    expect([failed.length, passed]).to.deep.equal([1, ['equal']]);
  });

  it('fails when a test never ran, but not for one that is filtered out', async () => {
    const abort =
      "const { emit } = Mocha.Runner.prototype; Mocha.Runner.prototype.emit = function (event, ...rest) { if (event === 'pass') this.abort(); return emit.call(this, event, ...rest); };";
    const code = spec(`${abort} it('first', () => {}); it('second', () => {});`);
    expect((await run(code)).failed.map(({ message }) => message)).to.deep.equal([
      '1 test was not run. The first is: second',
    ]);
    expect(await run(code, { query: '?grep=first' })).to.include({ failures: 0 });
  });

  it('shows warnings, and takes its settings from the address', async () => {
    const code = spec(
      `${WARNED} it('b', function () { this.retries(1); assertShape(current.attempt, 2); });`,
    );
    const { failures, page } = await run(code);
    expect([failures, await page.innerText('.warnings')].join()).to.match(
      /^0,Warning: spec\.js:1: .*REPLACED_STEP/,
    );
    expect((await run(code, { query: '?FREDASTAIRE_FORBID_FLAKY=1' })).failed[0].message).to.include(
      '1 test is flaky',
    );
    const allowing = '?FREDASTAIRE_FORBID_WARNINGS=1&FREDASTAIRE_ALLOW=REPLACED_STEP';
    expect((await run(code, { query: allowing })).failures).to.equal(0);
    expect((await run(code, { query: '?FREDASTAIRE_SEED=x' })).failed[0].message).to.include(
      'must be a whole number',
    );
    expect((await run(code, { query: '?FREDASTAIRE_TAGS=@a' })).failed[0].message).to.include(
      'no setting of a browser',
    );
  });

  it('runs a property on a fresh world each time, once the page has given it fast-check', async () => {
    const property = `it.prop('small', [fc.nat()], async (n) => { await sleep(0); if (world.seen) throw new Error('stale'); world.seen = true; return n < 5; });`;
    const { build } = await import('rolldown');
    await build({ cwd: project.dir, input: 'fast-check', output: { file: 'fast-check.js' } });
    const start = "import * as fc from './fast-check.js';";
    expect((await run(spec(start + property))).failed[0].message).to.include('globalThis.fastCheck = fc');
    const { failed } = await run(spec(`${start} globalThis.fastCheck = fc; ${property}`), {
      query: '?FREDASTAIRE_SEED=7',
    });
    expect(lines(failed[0].message).slice(1)).to.deep.equal([
      '5',
      'It returned false.',
      'To replay it, set FREDASTAIRE_SEED=7',
    ]);
  });

  it("is reached by a bundler's browser condition, and finds the places in a minified bundle", async () => {
    project.write({
      'steps.ts':
        "import addSteps from 'fredastaire/steps';\nimport { assertShape } from 'fredastaire/match';\ntype Unused = 1;\naddSteps({\n  other() {},\n  bad: () => assertShape(1, 2),\n});",
      'main.ts':
        "import './steps';\nimport { thus } from 'fredastaire';\nmocha.setup('fredastaire');\n\nthus('bad');",
    });
    const { build } = await import('rolldown');
    const output = { file: 'bundle.js', format: 'iife', minify: true, sourcemap: true } as const;
    await build({ cwd: project.dir, input: 'main.ts', platform: 'browser', output });
    const { failed } = await run('', { scripts: '<script src="bundle.js"></script>' });
    expect(lines(failed[0].stack).slice(-3)).to.deep.equal([
      'In step: Then bad',
      'used at main.ts:5',
      'defined at steps.ts:6',
    ]);
  });

  it('has the names of fredastaire and of fredastaire/match, and runs scripts with no Mocha', async () => {
    const script = `import * as all from 'fredastaire';
      all.addSteps({ crash: () => new Promise(() => setTimeout(() => { throw new Error('boom'); })) });
      window.outcome = { passed: Object.keys(all), failed: [await all.runScript('crash').catch((error) => error.message)] };`;
    project.write({ 'bare.html': `${IMPORT_MAP}<script type="module">${script}</script>` });
    const { passed: names, failed } = await runPage(project.dir, 'bare.html');
    expect(names).to.have.members([
      'default',
      ...Object.keys(require('fredastaire')),
      ...Object.keys(require('fredastaire/match')),
    ]);
    expect(failed).to.deep.equal(['boom']);
  });

  it('leaves Node its own module under --conditions=browser', async () => {
    const { stdout } = await project.node(['--conditions=browser', '-p', "require.resolve('fredastaire')"]);
    expect(stdout).to.match(/dist.src.index\.js\n/);
  });

  it('runs as the manual shows it', async () => {
    const manual = fs.readFileSync(path.join(repository, 'docs/browser.md'), 'utf8');
    for (const [, text, name] of manual.matchAll(/^```(?:js|html)\n((?:\/\/|<!--) (\S+).*?)^```$/gms)) {
      project.write({ [name]: text });
    }
    const isOver = "document.querySelector('#mocha-stats.pass, #mocha-stats.fail') && {}";
    const { page } = await runPage(project.dir, 'test.html', isOver);
    expect(await page.innerText('#mocha-stats')).to.match(/passes: 1\s*failures: 0/);
  });
});
