// How a run on workers ends. The main process loads the specs too, but runs none of their hooks.
import { expect } from 'chai';
import { lines } from '../support/project';
import { PoolProject } from './support';

const HANDLES = {
  'a server': `
    const server = require('node:net').createServer().listen(0, '127.0.0.1');
    exports.close = () => new Promise((go) => server.close(go));`,
  'an interval': `
    const timer = setInterval(() => {}, 1000);
    exports.close = () => clearInterval(timer);`,
};

/** Each test waits for the other, so they run on two workers. */
const testOf = (name: string) => `it('${name}', () => meet('test', 2));`;

/** A run that is still there long after its summary is killed, and its `code` says so. */
async function runToItsEnd(pool: PoolProject) {
  const { child, until, ended } = pool.start(2);
  let out = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (out += text));
  let timer: NodeJS.Timeout;
  try {
    await until(' passing');
    const stuck = new Promise((resolve) => (timer = setTimeout(resolve, 15_000, 'it never exits')));
    const code = await Promise.race([ended, stuck]);
    return { code, out };
  } finally {
    clearTimeout(timer);
    child.kill('SIGKILL');
  }
}

describe('a green run on workers', () => {
  for (const [handle, module] of Object.entries(HANDLES)) {
    const CLOSES = "after(() => { note('closing'); return handle.close(); });";
    const specs = {
      'a root hook': `${CLOSES} describe('A', () => { ${testOf('a')} });`,
      'the hook of one suite': `describe('A', () => { ${CLOSES} ${testOf('a')} });`,
    };
    for (const [hook, spec] of Object.entries(specs)) {
      it(`exits if a module opens ${handle} on import, and ${hook} closes it`, async () => {
        const pool = new PoolProject({
          'handle.js': module,
          'test/a.js': `const handle = require('../handle'); ${spec}`,
          'test/b.js': `describe('B', () => { ${testOf('b')} });`,
        });
        const { code, out } = await runToItsEnd(pool);
        expect(lines(out), out).to.include('2 passing');
        expect(pool.workersAt('closing')).to.have.length(hook === 'a root hook' ? 2 : 1);
        expect(code, out).to.equal(0);
        await pool.expectNoProcessLeft();
      });
    }
  }
});

describe('a timer that throws after the last test on a worker', () => {
  const LEAVES = `it('a', async () => {
    await meet('test', 2);
    setTimeout(() => { throw new Error('thrown late'); }, 300);
  });`;
  const specs = {
    'with nothing else left open': LEAVES,
    'beside a handle that was opened on import': `after(require('../handle').close); ${LEAVES}`,
  };
  for (const [name, spec] of Object.entries(specs)) {
    it(`fails the run, ${name}`, async () => {
      const pool = new PoolProject({
        'handle.js': HANDLES['an interval'],
        'test/a.js': spec,
        'test/b.js': testOf('b'),
      });
      const { code, out } = await runToItsEnd(pool);
      expect(out).to.include('after the run had ended, an error was uncaught: Error: thrown late');
      expect(code, out).to.be.a('number').above(0);
      await pool.expectNoProcessLeft();
    });
  }
});
