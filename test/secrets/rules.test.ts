import { expect } from 'chai';
import { itOnPosix } from '../support/posix';
import { lines, Project, script } from '../support/project';
import { MODES, REPORTS, writtenBy } from './support';

const projectOf = (spec: string, files = {}) =>
  new Project({ 'package.json': '{}', 'test/a.js': script(spec), ...files });

describe('the variables that are secrets', () => {
  it('have the name of one, and a value that is neither short, a path nor a common word', async () => {
    const project = projectOf(
      "it('prints', () => log(process.env.SHOWN.split(',').map((name) => process.env[name]).join('\\n')));",
    );
    const secret = { dbPass: 'first-value', MYSQL_PWD: 'second-value', GH_TOKEN: '/no/such/file' };
    const ordinary = {
      PWD: '/no/such/folder',
      OLDPWD: '/no/other/folder',
      SSH_AUTH_SOCK: '/run/agent.123',
      API_TOKEN_FILE: 'not-yet-written',
      GOOGLE_APPLICATION_CREDENTIALS: `${project.dir}/package.json`,
      POSTGRES_PASSWORD: 'postgres',
      UNSET_TOKEN: 'undefined',
      SHORT_SECRET: 'seven77',
      COMPASS: 'north-by-west',
      npm_package_dependencies_jsonwebtoken: '^10.10.10',
    };
    const env = { ...secret, ...ordinary, DATABASE_URL: 'pg://ada:with@sign1@db/x' };
    const { stdout } = await project.mocha([], { env: { ...env, SHOWN: Object.keys(env).join() } });
    expect(lines(stdout).slice(0, -2)).to.deep.equal([
      '***',
      '***',
      '***',
      ...Object.values(ordinary),
      'pg://ada:***@db/x',
    ]);
  });
});

describe('a secret of thousands of characters', () => {
  it('is masked whole in the data of a step', async () => {
    const env = { API_KEY: Array.from({ length: 600 }, (_, n) => `qz${n}`).join('') };
    const { stdout } = await projectOf(`
      addSteps({ 'it fails': (data) => assert.fail('no') });
      it('x', () => step('it fails', { text: process.env.API_KEY }));`).mocha([], { env });
    expect(stdout).to.include("with { text: '***' }");
  });
});

describe('a secret that chai has escaped and cut', () => {
  it('is masked from its start', async () => {
    const env = { API_KEY: `HUSH'and"${'more'.repeat(20)}` };
    const spec = "it('x', () => require('chai').expect(process.env.API_KEY).to.have.length(1));";
    const { stdout } = await projectOf(spec).mocha([], { env });
    expect(stdout).to.include("expected '***…'");
  });
});

describe('masked output', () => {
  const env = { API_TOKEN: 'hunter2hunter2' };

  it('loses nothing that only starts like a secret, even as the process ends', async () => {
    const { stdout } = await projectOf(`
      it('waits', async () => { process.stdout.write('a hunt'); await sleep(400); require('fs').writeSync(1, '|'); });
      after(() => process.on('exit', () => process.stdout.write(' and hun')));
      it('writes', () => { process.stdout.write('hunter'); process.stdout.write('s\\n'); });
    `).mocha([], { env });
    expect(stdout)
      .to.include('a hunt|')
      .and.include('hunters\n')
      .and.match(/ and hun$/);
  });

  it('hides a secret that ends as it starts', async () => {
    const { stderr } = await projectOf(
      "it('x', () => { process.stderr.write(process.env.API_TOKEN); });",
    ).mocha([], { env });
    expect(stderr).to.equal('***');
  });

  itOnPosix('leaves other bytes as they are, and a stub of write sees what the test wrote', async () => {
    const project = projectOf(`
      it('writes', () => {
        process.stderr.write(Buffer.from([0xff, 0xfe, 0x68]));
        process.stderr.write('00e9', 'hex');
        const { write } = process.stdout;
        let seen;
        process.stdout.write = (text) => (seen = text);
        log(process.env.API_TOKEN);
        process.stdout.write = write;
        assert(seen.startsWith('hunter2'));
      });`);
    const { code, stdout } = await project.exec(
      'sh',
      ['-c', 'mocha --ui fredastaire 2>bytes && od -An -tx1 bytes'],
      { env },
    );
    expect([code, lines(stdout).at(-1)]).to.deep.equal([0, 'ff fe 68 00 e9']);
  });
});

describe('a title from a row', () => {
  const files = {
    'test/a.js': script(`
      addSteps({ 'I log in': () => {} });
      it.each([{ user: 'ada', dbPass: 'HUSH1' }, { user: 'ada', dbPass: 'HUSH2' }])('whole', ({ dbPass }) => assert(dbPass.endsWith('1')));
      it.each([{ login: { password: 'HUSH3' }, shouldPass: true }])('<login.password> <shouldPass>', () => {});
      it.each([['token', 'HUSH4']])('<0> <1>', () => {});
      cases(function connect() { return 1; }, [{ args: ['pg://u:HUSH5@x@db'], returns: 1 }]);`),
    'test/b.feature':
      'Feature: f\n Scenario Outline: as <user> with <password>\n  Given I log in\n  Examples:\n   | user | password |\n   | ada | HUSH6 |\n',
  };

  it('is masked as data is, and --failed still tells the rows apart', async () => {
    const project = new Project({ 'package.json': '{}', ...files });
    const listed = await project.cli(['test', 'test/*', '--list', '--json']);
    expect(JSON.parse(listed.stdout).map(({ titles }) => titles.at(-1))).to.deep.equal([
      "whole: { user: 'ada', dbPass: '***' } #1",
      "whole: { user: 'ada', dbPass: '***' } #2",
      '*** true',
      'token ***',
      "connect('pg://u:***@db') → 1",
      'as ada with ***',
    ]);
    await project.cli(['test', 'test/*', '--workers', '2']);
    const { stdout } = await project.cli(['test', 'test/*', '--failed']);
    expect(stdout).to.include('0 passing').and.include('1 failing').and.include('#2');
  });

  it('has the id that it would have without masking', async () => {
    const project = projectOf("it.each([process.env.TEXT])('<0>', () => {});");
    const listWith = async (env) =>
      JSON.parse(
        (await project.cli(['test', '--list', '--json'], { env: { TEXT: 'some-value', ...env } })).stdout,
      )[0];
    const [plain, masked] = [await listWith({}), await listWith({ A_TOKEN: 'some-value' })];
    expect([plain.titles, masked.titles, masked.id]).to.deep.equal([['some-value'], ['***'], plain.id]);
  });
});

describe('a secret that only its name marks', () => {
  for (const mode of MODES) {
    it(`is in no report ${mode.join(' ')}`, async () => {
      const project = projectOf(`
        const s = ['HU', 'SH'].join('');
        addSteps({ 'I log in': (data) => { throw new Error('denied'); } });
        describe('data', () => {
          when('I log in', { dbPass: s, adminPwd: s, url: 'pg://u:p@' + s + '@db/x', raw: ['a', 'b', 'Cookie', s] });
          it('x', () => {});
        });
        it('prints', () => {
          log(JSON.stringify({ body: JSON.stringify({ password: s }) }));
          log({ rawHeaders: ['Set-Cookie', 'sid=' + s] });
        });
        it('throws', () => { throw { token: s }; });
        it('rejects', async () => { Promise.reject({ token: s }); await sleep(20); });`);
      await project.cli(['test', ...mode, ...REPORTS]);
      const texts = Object.values(writtenBy(project));
      expect(texts).to.have.length(4);
      for (const text of texts) expect(text).to.include('***').and.not.include('HUSH');
    });
  }
});
