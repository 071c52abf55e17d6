import { expect } from 'chai';
import { failuresIn, inModes } from '../support/modes';
import { story } from '../support/project';

describe('oncePerRun', () => {
  /** What the step prints in suites that each set up their world with one of these functions. */
  const callsOf = async (definition: string, setups: string[], shared = '') => {
    const suites = setups.map(
      (setup) => `describe('A', () => { before(function () { ${setup} }); thus('once'); });`,
    );
    const { log, counts } = await story(
      `once: oncePerRun(${definition}),`,
      shared + suites.join('\n'),
    ).json();
    expect(counts).to.deep.equal([setups.length, 0, 0]);
    return log;
  };
  const targets = ['a', 'b', 'a'].map((name) => `world.target = '${name}'; world.other = Math.random();`);

  it('runs again where a value that it has read is another', async () => {
    expect(await callsOf('() => log(world.target)', targets)).to.deep.equal(['a', 'b']);
    expect(await callsOf('async function () { await sleep(1); log(this.target); }', targets)).to.deep.equal([
      'a',
      'b',
    ]);
    expect(await callsOf("() => log('target' in world)", ['', ...targets.slice(0, 1)])).to.deep.equal([
      'false',
      'true',
    ]);
    const nested = 'addSteps({ inner: oncePerRun(() => log(world.target)) });';
    expect(await callsOf("() => step('inner')", targets, nested)).to.deep.equal(['a', 'b']);
  });

  it('compares plain data by what it holds now', async () => {
    const fresh = ['a', 'a', 'b'].map(
      (name) => `world.config = { names: new Set(['${name}']), at: new URL('x:y') };`,
    );
    expect(await callsOf('() => log(...world.config.names)', fresh)).to.deep.equal(['a', 'b']);
    const changed = ['a', 'b'].map((name) => `world.config = config; config.name = '${name}';`);
    expect(await callsOf('() => log(world.config.name)', changed, 'const config = {};')).to.deep.equal([
      'a',
      'b',
    ]);
  });

  it('runs again for another instance, and for fresh data that it changes', async () => {
    const pages = ['new Page()', 'new Page()', 'page', 'page'].map((page) => `world.page = ${page};`);
    expect(
      await callsOf('() => { world.page; log(1); }', pages, 'class Page {} const page = new Page();'),
    ).to.have.length(3);
    const lists = ['[]', '[]', 'list', 'list'].map((list) => `world.list = ${list};`);
    expect(await callsOf('() => log(world.list.push(1))', lists, 'const list = [];')).to.deep.equal([
      '1',
      '1',
      '1',
    ]);
  });

  it("does not run again for its own values, for Mocha's, or for what a cleanup reads", async () => {
    const definition = `function () { log('ran'); this.timeout(3000); world.db ??= {}; world.db; cleanup(() => world.target); }`;
    expect(await callsOf(definition, [...targets, "return step('once');"])).to.deep.equal(['ran']);
  });

  const FEATURE = { 'a.feature': 'Feature: F\nScenario: one\nGiven a login\nScenario: two\nGiven a login' };
  const login = (body: string) =>
    story(
      `'a login': oncePerRun(async () => { const call = (globalThis.calls = (globalThis.calls ?? 0) + 1); log('call'); ${body} }),`,
      '',
      FEATURE,
    );

  it('is tried again by a retry, and in all no more often than one test', async () => {
    const flaky = await login("if (call === 1) throw new Error('slow');").json([
      'a.feature',
      '--retries',
      '2',
    ]);
    expect([flaky.log.length, flaky.counts]).to.deep.equal([2, [2, 0, 0]]);
    const broken = await login("throw new Error('down');").json(['a.feature', '--retries', '2']);
    expect([broken.log.length, broken.counts]).to.deep.equal([3, [0, 2, 0]]);
    const hanging = await login('if (call === 1) await new Promise(() => {});').json([
      'a.feature',
      '--retries',
      '1',
      '--timeout',
      '300',
    ]);
    expect([hanging.log.length, hanging.counts]).to.deep.equal([2, [2, 0, 0]]);
  });

  inModes(
    "links a remembered failure to the first one's attachments",
    async (run) => {
      const project = login(
        "onFailure(() => current.title === 'one' && attach('screen', 'x')); attach('log', 'y'); throw new Error('down');",
      );
      const result = await run(project, ['a.feature'], { env: { FREDASTAIRE_WORKERS: '1' } });
      const [first, second] = result.errors.map(({ stack }) => stack.match(/Attachment .*/g));
      expect([Object.keys(failuresIn(result)), first.length, second]).to.deep.equal([
        ['F one', 'F two'],
        2,
        first,
      ]);
      expect(result.errors[1].stack).to.include('It failed in "one", and was not run again.');
    },
    ['on workers'],
  );
});
