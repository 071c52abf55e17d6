import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { PackageProcess } from '../../src/lsp/package-process';
import { mochaMajor, Project, script } from '../support/project';
import { place, until, useServers } from './support';

const CONFIGURED = { 'package.json': '{ "fredastaire": { "steps": "steps.js" } }' };
const FEATURE = 'Feature: F\nScenario: S\n  Given one\n  And two\n';
const stepsOf = (...names: string[]) =>
  script(`addSteps({ ${names.map((name) => `${name}() {}`).join(', ')} });`);
const none = (found) => found.length === 0;

/** A process that has ended and that nobody has waited for, as in a container with no init, counts as gone. */
function isRunning(pid: string) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).includes('Z');
  } catch {
    return false;
  }
}

describe('the language server, as a project changes', () => {
  const start = useServers();

  it('reloads on save, and keeps the last good steps while a file is broken', async () => {
    // The port is taken by the first load, and must be free for the next.
    const listening = "require('net').createServer().listen('app.sock');\n";
    const project = new Project({
      ...CONFIGURED,
      'steps.js': listening + stepsOf('one'),
      'a.feature': FEATURE,
      'test/broken.feature': 'nonsense',
      '.mocharc.json': '{ "spec": "test/*" }',
    });
    const client = await start(project);
    client.type('a.feature');
    expect((await client.diagnostics('a.feature')).map(({ range }) => place('', range))).to.deep.equal([
      ':4:6-9',
    ]);

    client.save('steps.js', `\n\n${stepsOf('one', 'two')}\nnoSuchFunction();`);
    const [failure] = await client.diagnostics('steps.js', (found) => found[0]?.code === 'load');
    expect(failure.range.start.line).to.equal(3);
    expect(failure.message).to.match(/last good load stay in use.*noSuchFunction is not defined/s);
    expect((await client.ask('definition', 'a.feature', 'on'))[0].range.start.line).to.equal(2);
    const refusal = await client.ask('rename', 'a.feature', 'on', { newName: 'x' }).catch((error) => error);
    expect(refusal.message).to.include('the project does not load');

    client.save('steps.js', listening + stepsOf('one', 'two'));
    await client.diagnostics('a.feature', none);
    await client.diagnostics('steps.js', none);

    client.close('steps.js');
    project.write({ 'steps.js': stepsOf('two') });
    const changes = ['steps.js', 'gone.js', 'a.feature'].map((name) => ({
      uri: client.uriOf(name),
      type: 2,
    }));
    client.notify('workspace/didChangeWatchedFiles', { changes });
    await client.diagnostics('a.feature', (found) => found[0]?.range.start.line === 2);
  });

  it('reports a load that hangs, in the files that cannot be checked', async () => {
    const project = new Project({ 'steps.js': 'for (;;);', 'a.feature': FEATURE });
    const client = await start(project, { args: ['--require', 'steps.js', '--load-timeout', '0.2'] });
    client.type('a.feature');
    const [{ message }, ...others] = await client.diagnostics('a.feature');
    expect([message, others]).to.deep.equal([
      'The project does not load, so no step is checked.\nLoading took over 0.2 s. Look for an endless loop or await, or raise --load-timeout.',
      [],
    ]);
    expect(await client.ask('completion', 'a.feature', 'Given ')).to.deep.equal([]);
  });

  it('answers while a load hangs, and leaves no process when it is killed', async function () {
    if (process.platform === 'win32') this.skip();
    const notePid = (name: string) => `require('fs').writeFileSync('${name}', String(process.pid));`;
    const project = new Project({
      ...CONFIGURED,
      '.mocharc.json': '{ "node-option": ["no-warnings"] }',
      'steps.js': notePid('good') + stepsOf('one'),
      'a.feature': FEATURE,
    });
    const client = await start(project);
    client.type('a.feature');
    await client.diagnostics('a.feature');
    client.save('steps.js', `${notePid('hung')} for (;;);`);
    await until(() => project.has('hung') && project.read('hung'));
    const items = await client.ask('completion', 'a.feature', 'Given ');
    expect(items.map(({ textEdit, insertTextFormat }) => [textEdit.newText, insertTextFormat])).to.deep.equal(
      [['one', 1]],
    );

    const pids = ['good', 'hung'].map((name) => project.read(name));
    expect(pids.map(isRunning)).to.deep.equal([true, true]);
    client.server.kill('SIGKILL');
    await until(() => !pids.some(isRunning));
  });

  it('reports a matcher that throws, and one that ends the process', async () => {
    const steps =
      "addSteps(function picky(text) { if (text === 'one') throw new Error('no'); if (text === 'end') process.exit(0); }, () => {});";
    const client = await start(
      new Project({ ...CONFIGURED, 'steps.js': script(steps), 'a.feature': FEATURE }),
    );
    client.type('a.feature');
    expect((await client.diagnostics('a.feature'))[0].message).to.equal(
      'The matcher at steps.js:1, given "one", threw: no',
    );
    client.type('a.feature', FEATURE.replace('one', 'end'));
    await client.diagnostics('a.feature', (found) => found[0]?.code === 'load');
  });

  it('gives up on a matcher that never ends', async () => {
    const project = new Project({
      ...CONFIGURED,
      'steps.js': script('addSteps(() => { for (;;); }, () => {});'),
      'a.feature': FEATURE,
    });
    const options = { specs: [], flags: {}, seconds: 600 };
    const child = new PackageProcess(project.dir, options);
    await child.loaded;
    options.seconds = 0.1;
    const ask = () =>
      child.ask('problems', path.join(project.dir, 'a.feature')).catch((error) => error.message);
    expect([await ask(), await ask()]).to.satisfy((all) =>
      all.every((each) => /^Matching a step took over 0.1 s/.test(each)),
    );
    await child.ended;
  });

  it('recovers from a wrong setting, in a package that only its package.json marks', async () => {
    const sleeper =
      "require('fs').writeFileSync('pid', String(require('child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)']).pid));";
    const project = new Project({
      'shared.js': stepsOf('one'),
      'root/inner/package.json': '{ "name": "inner" }',
      'root/inner/test/a.js': `require('../../../shared'); ${sleeper}`,
      'root/inner/a.feature': FEATURE,
    });
    const client = await start(project, { folder: path.join(project.dir, 'root') });
    client.type('inner/a.feature');
    expect(
      (await client.ask('definition', 'inner/a.feature', 'Given o')).map(({ uri }) => client.nameOf(uri)),
    ).to.deep.equal([path.join('..', 'shared.js')]);
    await until(() => !isRunning(project.read('root/inner/pid')));
    expect((await client.ask('hover', 'inner/a.feature', 'Given o')).contents.value).to.match(
      /^```text\none\n```\nDefined at .*shared.js:1$/,
    );

    // The first of these loads is overtaken by the second.
    client.save('inner/package.json', '{ "fredastaire": {} }');
    client.save('inner/package.json', '{ "fredastaire": { "steps": "none.js" } }');
    client.close('inner/package.json');
    const [failure] = await client.diagnostics('inner/package.json', (found) => found.length > 0);
    expect(failure.message).to.include('\nNo file matches none.js');
    client.save('inner/package.json', '{}');
    client.close('inner/package.json');
    await client.diagnostics('inner/package.json', none);
  });

  it('keeps packages apart, behind a symbolic link too, and renames no step that two of them load', async () => {
    const project = new Project({
      'real/a/package.json': CONFIGURED['package.json'],
      'real/a/steps.js': stepsOf('one'),
      'real/a/a.feature': FEATURE,
      'real/b/package.json': '{ "fredastaire": { "steps": ["steps.js", "../a/steps.js"] } }',
      'real/b/steps.js': stepsOf('two'),
      'real/b/b.feature': FEATURE,
      'outside.feature': FEATURE,
    });
    fs.symlinkSync(path.join(project.dir, 'real'), path.join(project.dir, 'link'), 'junction');
    const client = await start(project, {
      folder: path.join(project.dir, 'link'),
      capabilities: { workspace: { workspaceFolders: true } },
    });
    client.type('a/a.feature');
    expect(await client.diagnostics('a/a.feature')).to.have.length(1);
    const refusal = await client
      .ask('rename', 'a/a.feature', 'Given o', { newName: 'x' })
      .catch((error) => error);
    expect(refusal.message).to.include(`the package in ${path.join('..', 'b')} loads its definition too`);

    for (const name of ['b/b.feature', 'a/steps.js', '../outside.feature']) client.type(name);
    expect(await client.diagnostics('b/b.feature')).to.deep.equal([]);
    const uses = await client.ask('references', 'a/steps.js', '{ on', {
      context: { includeDeclaration: false },
    });
    expect(uses.map(({ uri }) => client.nameOf(uri))).to.deep.equal(['a/a.feature', 'b/b.feature']);
    expect(await client.ask('definition', '../outside.feature', 'Given o')).to.deep.equal([]);

    const event = {
      added: [{ uri: client.uriOf('b'), name: 'b' }],
      removed: [{ uri: client.uriOf(''), name: '' }],
    };
    client.notify('workspace/didChangeWorkspaceFolders', { event });
    await client.diagnostics('a/a.feature', none);
  });

  const LOADERS = {
    tsx: { 'node-option': ['import=tsx'], require: 'steps.ts' },
    "Node's type stripping": { 'node-option': ['no-warnings'], require: 'steps.ts' },
    'ts-node': { 'node-option': ['require=ts-node/register/transpile-only'], require: 'steps.ts' },
  };
  for (const [loader, options] of Object.entries(LOADERS)) {
    it(`has the right places in TypeScript under ${loader}, with CRLF and a byte-order mark`, async function () {
      const node = parseInt((await new Project().node(['-p', 'process.versions.node'])).stdout);
      // Mocha 10 tries `import` first, which Node 22's own type stripping answers before ts-node can.
      if (loader === 'ts-node' ? mochaMajor === 10 && node === 22 : loader !== 'tsx' && node < 22) {
        this.skip();
      }
      const head =
        "\uFEFFimport { addSteps } from 'fredastaire';\r\ninterface Gone {\r\n  when: 'compiled';\r\n}\r\n\r\n";
      const project = new Project({
        'tsconfig.json': '{ "compilerOptions": { "module": "node20", "target": "es2022" } }',
        '.mocharc.json': JSON.stringify({ ...options, spec: 'a.spec.ts' }),
        'steps.ts': `${head}addSteps({\r\n  /* 😀 */ 'I have {int}': (count: number): void => {},\r\n});`,
        'a.spec.ts': `${head}describe('A', (): void => {\r\n  given('I have 1')\r\n    /* 😀 */ .and('I have none').thus('I have 2');\r\n});`,
      });
      const client = await start(project);
      client.type('a.spec.ts');
      expect((await client.diagnostics('a.spec.ts')).map(({ range }) => place('', range))).to.deep.equal([
        ':8:19-30',
      ]);
      const [{ uri, range }] = await client.ask('definition', 'a.spec.ts', 'I have 2');
      expect(place(client.nameOf(uri), range)).to.equal('steps.ts:7:11-25');
    });
  }
});
