import path from 'node:path';
import { expect } from 'chai';
import { build } from 'rolldown';
import { repository, script } from '../support/project';
import { COMMAND, manifest, until, WindowsProject } from './support';

/** It ends by itself too, so that a failed test leaves nothing behind. */
const SERVER = `require('http').createServer((_, response) => response.end('id ' + process.pid)).listen(process.env.PORT, '127.0.0.1');
  console.log('listening'); setTimeout(process.exit, 60000);`;

/** Node's `fetch` sets an option on its socket that wine lacks. */
const ASK = `const ask = (url) => new Promise((resolve, reject) => require('http')
  .get(url, { agent: false }, async (response) => resolve(String(await response.toArray()))).on('error', reject));`;

const SPY = `const processes = require('child_process'), { spawnSync } = processes;
  processes.spawnSync = (...args) => (console.log('runs', args[0], ...args[1]), spawnSync(...args));`;

/** Its test waits until the run is stopped. */
const WAITS = script(`
it('waits', async function () {
  this.timeout(100000);
  cleanup(async () => { await sleep(100); log('cleaned up'); });
  log('waiting');
  await sleep(90000);
});`);

describe('workers on Windows', () => {
  it('pass on large output, and report a crash and an endless loop', async () => {
    const project = new WindowsProject({
      'test/a.js': script("it('prints', () => log('é'.repeat(300000) + '.'));"),
      'test/b.js': "it('crashes', () => process.kill(process.pid, 'SIGKILL'));",
      'test/c.js': script(`
        addSteps({ 'an endless loop': () => { for (;;); } });
        it('loops', () => step('an endless loop')).timeout(200);`),
      'test/d.js': "it('passes', () => {});",
    });
    const { out, lines } = await project.expectRun(['test', '--workers', '2'], 2, '2 passing');
    expect(lines.includes(`${'é'.repeat(300000)}.`)).to.equal(true);
    expect(out.replaceAll('é', '')).to.include('2 failing').and.include('"an endless loop"');
  });

  it('get no taskkill once they have exited, since their ids may be in use again', async () => {
    const project = new WindowsProject({
      'spy.js': SPY,
      'test/a.js': "it('passes', () => {});",
    });
    const { out } = await project.expectRun(
      ['test', '--workers', '1', '--require', 'spy.js'],
      0,
      '1 passing',
    );
    expect(out).not.to.include('taskkill');
  });

  it('start for 600 features, whose names would not fit on a command line, also after a restart', async () => {
    const names = Array.from({ length: 600 }, (_, at) => `features/${'long-name-'.repeat(6)}${at}.feature`);
    const project = new WindowsProject({
      ...Object.fromEntries(names.map((name) => [name, 'Feature: A\n  Scenario: B\n    Given a cart\n'])),
      'package.json': manifest({ steps: 'steps.js' }),
      'steps.js': script("addSteps({ 'a cart': () => {} });"),
    });
    const flags = ['--workers', '1', '--node-option', 'expose-gc', '--reporter', 'dot'];
    await project.expectRun(['test', 'features', ...flags], 0, '600 passing');
  });
});

describe('serve on Windows', () => {
  it('gives each project its server, through a fixture for the run, and ends them', async () => {
    const project = new WindowsProject({
      'package.json': manifest({ projects: { desktop: {}, phone: {} } }),
      'server.js': SERVER,
      'test/a.js': script(`
        ${ASK}
        const shop = fixture(async () => {
          let url;
          cleanup(() => ask(url).then(() => log('it is up'), () => log('it is down')));
          ({ url } = await serve(['node', 'server.js']));
          return url;
        }, { per: 'run' });
        for (const title of 'ab') it(title, async () => log(await ask(await shop()))).timeout(20000);`),
    });
    const { lines } = await project.expectRun(['test', '--workers', '2'], 0, '4 passing');
    expect(new Set(lines.filter((line) => line.startsWith('id '))).size).to.equal(2);
    expect(lines.filter((line) => line.startsWith('it is '))).to.deep.equal(['it is down', 'it is down']);
  });

  it('runs a string in cmd.exe, asks taskkill to end its tree, and says that a batch file needs that', async () => {
    const project = new WindowsProject({
      'server.js': SERVER,
      'spy.js': SPY,
      'test/a.js': script(`
        ${ASK}
        it('asks', async () => ask((await serve('node server.js')).url)).timeout(20000);
        it('starts npm', () => serve(['npm', 'start']));`),
    });
    const { out } = await project.expectRun(['test', '--require', 'spy.js'], 1, '1 passing');
    // The taskkill of wine has no /t, so the end of the tree cannot be seen.
    expect(out).to.match(/^runs C:\\windows\\system32\\taskkill\.exe \/pid \d+ \/t \/f$/im);
    expect(out).to.include('On Windows, give a command such as npm or npx as one string.');
  });
});

describe('the VS Code extension on Windows', () => {
  const EDITOR = `
    const { existsSync } = require('fs');
    const onCancellationRequested = (cancel) => {
      const timer = setInterval(() => existsSync('cancel') && (clearInterval(timer), cancel()), 50);
      return { dispose: () => clearInterval(timer) };
    };
    const target = { folder: process.cwd().replace('C:', 'c:'), script: ${JSON.stringify(COMMAND.replace('C:', 'c:'))}, command: process.argv[2] };
    const invocation = { args: process.argv.slice(3), env: {}, token: { onCancellationRequested }, onOutput: (text) => process.stdout.write(text) };
    require('./command').runCommand(target, invocation).then((code) => (console.log('exit code', code), process.exit()));`;

  /** Runs the extension's own code, with a stand-in for VS Code. A test cancels the run by writing the file `cancel`. */
  async function runInEditor(files: Record<string, string>, args: string[]) {
    const project = new WindowsProject({
      'editor.js': EDITOR,
      'node_modules/vscode.js':
        'exports.workspace = { getConfiguration: () => ({ get: (_, usual) => usual }) };',
      ...files,
    });
    await build({
      input: path.join(repository, 'editors/vscode/src/command.ts'),
      platform: 'node',
      external: ['vscode'],
      output: { file: path.join(project.dir, 'command.js'), format: 'cjs' },
    });
    return project.launch(['editor.js', ...args]).ended;
  }

  async function expectCleanupOnCancel(args: string[]) {
    const spec = WAITS.replace("log('waiting')", "require('fs').writeFileSync('cancel', '')");
    const { lines, out } = await runInEditor({ 'test/a.js': spec }, ['test', ...args]);
    expect(lines, out).to.include.members(['cleaned up', 'exit code 143']);
  }

  it('cleans up when VS Code cancels', () => expectCleanupOnCancel([]));
  it('cleans up on a worker when VS Code cancels', () => expectCleanupOnCancel(['--workers', '1']));
  it('cleans up after a restart when VS Code cancels', () =>
    expectCleanupOnCancel(['--node-option', 'expose-gc']));

  it('runs a project of cucumber-js, which needs a capital drive letter', async () => {
    const files = {
      'features/a.feature':
        'Feature: A\r\n  Scenario: B\r\n    Given a cart\r\n  Scenario: C\r\n    Given a cart\r\n',
      'features/steps.js': "require('@cucumber/cucumber').Given('a cart', () => {});",
    };
    const args = ['cucumber', 'features/a.feature:4', '--parallel', '2', '--format', 'summary'];
    const { lines, out } = await runInEditor(files, args);
    expect(lines, out).to.include.members(['1 scenario (1 passed)', 'exit code 0']);
  });
});

describe('stopping a run on Windows', () => {
  it('cleans up on Ctrl-C', async () => {
    const running = new WindowsProject({ 'test/a.js': WAITS }).launch([COMMAND, 'test']);
    await until(() => running.output().includes('waiting'), running);
    // Wine turns it into the console's event.
    process.kill(running.pid, 'SIGINT');
    const { code, lines, out } = await running.ended;
    expect(lines, out).to.include('cleaned up');
    expect(code).to.equal(130);
  });

  it("lets the workers of Mocha's --parallel clean up", async () => {
    const project = new WindowsProject({ 'test/a.js': WAITS.replace('90000', '3000') });
    const running = project.launch([COMMAND, 'test', '--parallel', '--jobs', '2']);
    await until(() => running.output().includes('waiting'), running);
    // Only the main process gets it, as when an editor cancels.
    process.kill(running.pid, 'SIGINT');
    const { code, lines, out } = await running.ended;
    expect(lines, out).to.include('cleaned up');
    expect(code).to.equal(130);
  });

  it('reruns in a watch only the users of a module or a step file, on a worker', async () => {
    const project = new WindowsProject({
      'package.json': manifest({ steps: 'Steps\\*.js', independentSpecs: true, workers: 1 }),
      'Lib/price.js': 'exports.price = 1;',
      'Steps/cart.js': "require('fredastaire').addSteps({ 'a cart': () => {} });",
      'test/price.js': "require('../lib/price'); it('has a price', () => {});",
      'test/cart.feature': 'Feature: Cart\nScenario: has a cart\nGiven a cart',
    });
    const running = project.launch([COMMAND, 'test', '--watch']);
    const runs = () => running.output().split('Watching for changes').slice(0, -1);
    try {
      for (const [at, file] of ['Lib/price.js', 'Steps/cart.js'].entries()) {
        await until(() => runs().length > at, running);
        project.write({ [file]: `${project.read(file)}\n` });
      }
      await until(() => runs().length > 2, running);
      expect(
        runs().map((out) => out.match(/has a \w+|Only 1 of 2/g).sort()),
        running.output(),
      ).to.deep.equal([
        ['has a cart', 'has a price'],
        ['Only 1 of 2', 'has a price'],
        ['Only 1 of 2', 'has a cart'],
      ]);
    } finally {
      process.kill(running.pid, 'SIGKILL');
    }
  });

  it('cleans up when a watch starts the next run', async () => {
    const project = new WindowsProject({ 'test/a.js': WAITS });
    const running = project.launch([COMMAND, 'test', '--watch']);
    try {
      await until(() => running.output().includes('waiting'), running);
      project.write({ 'test/a.js': "it('is quick', () => {});" });
      await until(() => /is quick[^]*Watching for changes/.test(running.output()), running);
      expect(running.output()).to.match(/cleaned up[^]*test\/a\.js changed[^]*1 passing/);
    } finally {
      process.kill(running.pid, 'SIGKILL');
    }
  });
});
