import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { Project, script } from '../support/project';
import type { Client } from './client';
import { place, useServers } from './support';

const STEPS = script(`
  log('Content-Length: 2\\r\\n\\r\\n{}'); process.stdout.write('x'.repeat(200000)); console.error('noise'); process.stdin;
  const ran = () => require('fs').writeFileSync('ran', '');
  exports.mochaHooks = { beforeAll: ran }; exports.mochaGlobalSetup = ran; setTimeout(ran, 600000);
  addSteps({
    'I have {int} cuke(s)': ran,
    'a 🥒 named {string}': ran,
    'never used': ran,
    'I eat': () => step('I have 0 cukes'),
    'the {word} door': ran,
    'the red {word}': ran,
  });
  for (const colour of ['blue', 'green']) addSteps({ [\`it is \${colour}\`]: ran });
  addSteps({ 'the valve \`is\` shut': ran }, { tags: '@valve' });
  addSteps((text) => text === 'by a matcher' && [], ran);
  require('sinon').useFakeTimers();`);

const FEATURE = `Feature: Cukes
  Scenario: Eating
    Given I have 3 cukes
    And a 🥒 named "😀 Joe"
    And it is blue
    And by a matcher
    When I eatt
    Then the red door
    And I have 9007199254740993 cukes

  @valve
  Scenario Outline: Rows
    Given I have <n> cukes
    And the valve \`is\` shut

    Examples:
      | n |
      | 1 |
      | many |
      | few |
`;

const SPEC = `describe('Cukes', () => {
  given('I have 1 cuke').and("a 🥒 named 'x'")
    .when('I eat');
  thus('the valve \`is\` shut');
  it('is no step', () => ({ and() {} }).and('be.visible'));
});
describe('Valves @valve', () => { given(''.concat('it is red')); thus('I eat'); });
describe('Idle', () => { given('I eat'); });`;

describe('fredastaire lsp', () => {
  const start = useServers();
  const project = new Project({
    '.mocharc.json': '{ "require": "steps.js", "extension": ["js", "feature"] }',
    'steps.js': STEPS,
    'test/a.feature': FEATURE,
    'test/a.js': SPEC,
  });
  const dynamic = { dynamicRegistration: true };
  const capabilities = {
    textDocument: {
      completion: { completionItem: { snippetSupport: true } },
      formatting: dynamic,
      documentSymbol: { ...dynamic, hierarchicalDocumentSymbolSupport: true },
    },
    workspace: { didChangeWatchedFiles: dynamic, semanticTokens: { refreshSupport: true } },
  };
  let client: Client;
  const places = (locations) => locations.map(({ uri, range }) => place(client.nameOf(uri), range));
  before(async () => {
    client = await start(project, { capabilities });
    for (const name of ['test/a.feature', 'test/a.js', 'steps.js']) client.type(name);
  });
  afterEach(() => client.type('test/a.feature', FEATURE));

  it('reports each faulty step of a feature once, with advice', async () => {
    const found = await client.diagnostics('test/a.feature');
    expect(found.map(({ range, code, severity }) => [place('', range), code, severity])).to.deep.equal([
      [':7:9-15', 'ERR_FREDASTAIRE_UNDEFINED_STEP', 1],
      [':8:9-21', 'ERR_FREDASTAIRE_AMBIGUOUS_STEP', 1],
      [':9:8-37', 'ERR_FREDASTAIRE_UNSAFE_INTEGER', 1],
      [':13:10-26', 'ERR_FREDASTAIRE_UNDEFINED_STEP', 1],
    ]);
    expect(found[0].message).to.equal('Undefined step "I eatt"\nDid you mean:\n  "I eat" (steps.js:8)');
    expect(places(found[1].relatedInformation.map(({ location }) => location))).to.deep.equal([
      'steps.js:9:4-21',
      'steps.js:10:4-20',
    ]);
    expect(found[3].message).to.include('"I have many cukes" (example on line 19, and 1 more)');
  });

  it('reports what check reports, on the same lines', async () => {
    const { stdout } = await project.cli(['check', '--json']);
    const expected = JSON.parse(stdout)
      .map(({ kind, code, file, line }) => `${file}:${line} ${code ?? kind}`)
      // A line with a loop is dimmed only when none of its definitions is used.
      .filter((each) => each !== 'steps.js:12 unused');
    const found = [];
    for (const name of ['test/a.feature', 'test/a.js', 'steps.js']) {
      for (const { range, code } of await client.diagnostics(name)) {
        found.push(
          `${name}:${range.start.line + 1} ${String(code).replace(/^ERR_FREDASTAIRE_(\w+)_STEP/, (_, kind) => kind.toLowerCase())}`,
        );
      }
    }
    expect(found)
      .to.have.members([...new Set(expected)])
      .and.have.length(8);
  });

  it('dims a definition until an unsaved feature uses it', async () => {
    const [unused] = await client.diagnostics('steps.js', (found) => found.length === 1);
    expect([place('', unused.range), unused.severity, unused.tags]).to.deep.equal([':7:4-16', 4, [1]]);
    client.type('test/a.feature', FEATURE.replace('I eatt', 'never used'));
    await client.diagnostics('steps.js', (found) => found.length === 0);
  });

  it('follows a feature that comes and goes on disk', async () => {
    const tell = (type: number) =>
      client.notify('workspace/didChangeWatchedFiles', {
        changes: [{ uri: client.uriOf('new.feature'), type }],
      });
    await client.diagnostics('steps.js', (found) => found.length === 1);
    project.write({ 'new.feature': 'Feature: F\nScenario: S\n* never used' });
    tell(1);
    await client.diagnostics('steps.js', (found) => found.length === 0);
    fs.rmSync(path.join(project.dir, 'new.feature'));
    tell(3);
    await client.diagnostics('steps.js', (found) => found.length === 1);
  });

  it('goes to definitions, also those of a loop or a matcher', async () => {
    const from = async (name, after) => places(await client.ask('definition', name, after));
    expect(await from('test/a.feature', 'I have 3')).to.deep.equal(['steps.js:5:4-26']);
    expect(await from('test/a.feature', 'it is b')).to.deep.equal(['steps.js:12:2-81']);
    expect(await from('test/a.feature', 'by a')).to.deep.equal(['steps.js:14:2-57']);
    expect(await from('test/a.js', 'a 🥒 n')).to.deep.equal(['steps.js:6:4-25']);
    expect(await from('steps.js', "step('I")).to.deep.equal(['steps.js:5:4-26']);
    expect(await from('test/a.js', 'be.v')).to.deep.equal([]);
  });

  it('shows a definition on hover, as text', async () => {
    expect((await client.ask('hover', 'test/a.feature', 'the valve')).contents.value).to.equal(
      '```text\nthe valve `is` shut\n```\nDefined at steps.js:13, for @valve',
    );
    expect(await client.ask('hover', 'test/a.feature', 'Feat')).to.equal(null);
  });

  it('finds every use, also in a feature that the configuration does not name', async () => {
    project.write({ 'more/b.feature': '\uFEFFFeature: B\r\nScenario: B\r\n  * I have 7 cukes\r\n' });
    const found = await client.ask('references', 'steps.js', 'I have {', {
      context: { includeDeclaration: true },
    });
    expect(places(found)).to.have.members([
      'steps.js:5:4-26',
      'steps.js:8:25-39',
      'test/a.js:2:9-22',
      'test/a.feature:3:10-24',
      'test/a.feature:9:8-37',
      'test/a.feature:13:10-26',
      'more/b.feature:3:4-18',
    ]);
  });

  it('completes in a feature that does not parse, and says why it does not', async () => {
    client.type(
      'test/a.feature',
      'Feature: F\n@valve\nScenario: S\n  Given I eat\nnonsense\n  When I have 3 c',
    );
    const [error] = await client.diagnostics('test/a.feature');
    expect([place('', error.range), error.message]).to.satisfy(
      ([at, text]) => at === ':5:0-8' && /^expected: .*got 'nonsense'/.test(text),
    );
    const items = await client.ask('completion', 'test/a.feature', 'have 3 c');
    expect(items.map(({ textEdit }) => textEdit.newText)).to.include.members([
      'I have 3 cuke${1:s}',
      'a 🥒 named "${1:string}"',
      'the valve `is` shut',
      'it is green',
    ]);
    expect([place('', items[0].textEdit.range), items[0].insertTextFormat]).to.deep.equal([':6:7-17', 2]);
  });

  it('offers the near match and a new definition', async () => {
    const diagnostics = await client.diagnostics('test/a.feature');
    const actions = await client.ask('codeAction', 'test/a.feature', 'I eatt', { context: { diagnostics } });
    expect(actions.map(({ title }) => title)).to.deep.equal([
      'Change to "I eat"',
      'Define this step in steps.js',
    ]);
    expect(actions[0].diagnostics).to.deep.equal([diagnostics[0]]);
    expect(actions[1].edit.changes[client.uriOf('steps.js')][0].newText).to.include(
      "addSteps({\n  'I eatt': () => {",
    );
  });

  it('renames in one edit, or says why not', async () => {
    expect(await client.ask('prepareRename', 'test/a.js', 'a 🥒')).to.include({
      placeholder: 'a 🥒 named {string}',
    });
    expect((await client.ask('prepareRename', 'test/a.feature', '    Giv')).range.start).to.deep.equal({
      line: 2,
      character: 7,
    });
    expect(await client.ask('prepareRename', 'steps.js', 'const colo')).to.equal(null);
    expect(await client.ask('prepareRename', 'test/a.js', 'desc')).to.equal(null);
    const { changes } = await client.ask('rename', 'test/a.js', 'a 🥒', { newName: "{string} isn't here" });
    const edits = Object.keys(changes).flatMap((uri) =>
      changes[uri].map((edit) => `${place(client.nameOf(uri), edit.range)} ${edit.newText}`),
    );
    expect(edits).to.have.members([
      "steps.js:6:4-25 '{string} isn\\'t here'",
      "test/a.js:2:30-44 'x' isn't here",
      'test/a.feature:4:8-27 "😀 Joe" isn\'t here',
    ]);
    const refusal = await client
      .ask('rename', 'test/a.feature', 'it is b', { newName: 'x' })
      .catch((error) => error);
    expect(refusal.message).to.equal(
      'This step cannot be renamed: its name is not written out in the call that defines it, at steps.js:12. Nothing was changed.',
    );
  });

  it('renames nothing if a file is edited meanwhile, or is no file', async () => {
    const renaming = client
      .ask('rename', 'test/a.js', 'a 🥒', { newName: 'x {string}' })
      .catch((error) => error);
    client.type('test/a.feature', `\n${FEATURE}`);
    expect((await renaming).message).to.include('a file was edited in the meantime');
    const textDocument = { uri: 'untitled:1' };
    client.notify('textDocument/didOpen', { textDocument: { ...textDocument, version: 1, text: FEATURE } });
    const refusal = await client
      .ask('rename', 'test/a.feature', 'I have', { textDocument, newName: 'x' })
      .catch((error) => error);
    expect(refusal.message).to.include('there is no defined step here');
  });

  it('gives features an outline, colours and aligned tables, and code none', async () => {
    const [feature] = await client.ask('documentSymbol', 'test/a.feature');
    expect(feature.children.map(({ name }) => name)).to.deep.equal(['Eating', 'Rows']);
    const edits = await client.ask('formatting', 'test/a.feature', '', { options: {} });
    expect(edits.map(({ newText }) => newText.trim())).to.deep.equal(['| n    |', '| 1    |', '| few  |']);
    const { data } = await client.ask('semanticTokens/full', 'test/a.feature');
    // Given, and then the 3.
    expect(data.slice(10, 20)).to.deep.equal([1, 4, 5, 0, 0, 0, 13, 1, 1, 0]);
    expect(await client.ask('documentSymbol', 'test/a.js')).to.deep.equal([]);
    expect(await client.ask('semanticTokens/full', 'test/a.js')).to.deep.equal({ data: [] });
    const methods = client.asked.flatMap(([method, params]) => params?.registrations?.[0].method ?? method);
    expect(methods).to.include.members([
      'textDocument/formatting',
      'workspace/didChangeWatchedFiles',
      'workspace/semanticTokens/refresh',
    ]);
  });

  it('checks code as it is typed, and takes back the diagnostics of a closed file', async () => {
    client.type('test/a.js', `\n${SPEC.replace("when('I eat')", "when('I drink')")}`);
    const found = await client.diagnostics('test/a.js');
    expect(found.map(({ range }) => place('', range))).to.deep.equal([':4:11-18', ':5:8-27']);
    client.close('test/a.js');
    await client.diagnostics('test/a.js', (left) => left.length === 0);
  });

  it('runs no step, hook or timer', () => {
    expect(project.has('ran')).to.equal(false);
  });

  it('refuses a timeout that is no number', async () => {
    const { code, stderr } = await project.cli(['lsp', '--load-timeout', 'soon']);
    expect([code, stderr]).to.deep.equal([
      2,
      'fredastaire: --load-timeout takes a number of seconds, such as 120, but got "soon".\n',
    ]);
  });
});
