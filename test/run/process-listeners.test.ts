import { expect } from 'chai';
import { story } from '../support/project';
import { LOGS, THROWS } from './uncaught';

const PARALLEL = ['--parallel', '--jobs', '2'];

describe("the user's listener for rejections in a worker of --parallel", () => {
  // Two workers and five files: the last file is not the first of its worker.
  const project = (app: string) =>
    story('', "it('a', () => {});", {
      'app.js': app,
      ...Object.fromEntries(['b', 'c', 'd'].map((name) => [`test/${name}.js`, `it('${name}', () => {});`])),
      'test/z.js': "it('z', (done) => { Promise.reject(new Error('not saved')); setTimeout(done, 20); });",
    });

  for (const method of ['on', 'once']) {
    it(`still decides after the worker's first file, if it was added with ${method}`, async () => {
      const app = `process.${method}('unhandledRejection', (reason) => { throw reason; });`;
      const { counts, code } = await project(app).json(['--require', './app.js', ...PARALLEL]);
      expect([counts, code]).to.deep.equal([[4, 1, 0], 1]);
    });
  }

  const LISTENS = "process.on('unhandledRejection', () => console.error('heard'));";
  const apps = {
    'at load': LISTENS,
    'in a root hook': `exports.mochaHooks = { beforeAll() { ${LISTENS} } };`,
  };
  for (const [when, app] of Object.entries(apps)) {
    it(`hears each rejection once, if it was added ${when}`, async () => {
      const result = await project(app).mocha(['--require', './app.js', ...PARALLEL]);
      expect(result).to.include({ code: 0, stderr: 'heard\n' });
    });
  }

  it('hears nothing of later files, if a spec has added it', async () => {
    const { stderr, code } = await story('', `${LISTENS} it('a', () => {});`, {
      'test/b.js': `${LISTENS} it('b', () => {});`,
      'test/z.js': "it('z', (done) => { assert.rejects(async () => {}); setTimeout(done, 20); });",
    }).mocha(PARALLEL);
    expect([stderr, code]).to.deep.equal(['', 1]);
  });
});

describe('a test that removes the listeners for uncaught errors', () => {
  const REMOVES = "process.removeAllListeners('uncaughtException');";
  const SUITE_THAT_THROWS = `describe('B', () => it('b', async () => { ${LOGS} ${THROWS} }));`;

  it('does not hide the errors of later suites', async () => {
    const project = story('', `describe('A', () => it('a', () => { ${REMOVES} })); ${SUITE_THAT_THROWS}`);
    for (const env of [{}, { FREDASTAIRE_WORKERS: '1' }]) {
      const { counts, code } = await project.json([], { env });
      expect([counts, code]).to.deep.equal([[1, 1, 0], 1]);
    }
  });

  it('has its way for the whole run if a root hook removes them', async () => {
    const spec = `before(() => { ${REMOVES} }); describe('A', () => it('a', () => {})); ${SUITE_THAT_THROWS}`;
    const { counts, code } = await story('', spec).json();
    expect([counts, code]).to.deep.equal([[2, 0, 0], 0]);
  });
});
