import { expect } from 'chai';
import { Project, script } from '../support/project';
import { EDITOR } from './client';
import { until, useServers } from './support';

describe('the language server, in an editor that announces', () => {
  const start = useServers();
  const project = new Project({
    'package.json': '{ "fredastaire": { "steps": "steps.js" } }',
    'steps.js': script("addSteps({ 'a {word} kite'() {}, 'a red {word}'() {}, spare() {} });"),
    'a.feature': '@windy\nFeature: Kites\nScenario: Up\n  Given a red kite\n',
  });

  it('nothing, sends no request, and no field or form that needs a capability', async () => {
    const client = await start(project, { announced: {} });
    const names = ['a.feature', 'steps.js'];
    for (const name of names) client.type(name);
    await until(() => names.every((name) => client.published.has(name)));
    for (const name of names) {
      const published = client.published.get(name);
      expect(published).to.have.all.keys('uri', 'diagnostics');
      expect(published.diagnostics[0]).to.have.all.keys('range', 'severity', 'source', 'code', 'message');
    }
    expect(client.offers).to.include({ renameProvider: true, codeActionProvider: false });
    expect(client.offers).to.not.have.any.keys('semanticTokensProvider', 'workspace');
    const symbols = await client.ask('documentSymbol', 'a.feature');
    expect(
      symbols.map(({ name, containerName, location }) => [name, containerName, location.uri]),
    ).to.deep.equal([
      ['Kites', undefined, client.uriOf('a.feature')],
      ['Up', 'Kites', client.uriOf('a.feature')],
    ]);
    expect((await client.ask('hover', 'steps.js', 'spa')).contents).to.deep.equal({
      kind: 'plaintext',
      value: 'spare\nDefined at steps.js:1',
    });
    expect(client.asked).to.deep.equal([]);
  });

  it('some types of tokens, uses only those', async () => {
    const semanticTokens = { ...EDITOR.textDocument.semanticTokens, tokenTypes: ['class', 'decorator'] };
    const client = await start(project, { capabilities: { textDocument: { semanticTokens } } });
    client.type('a.feature');
    expect(client.offers.semanticTokensProvider.legend.tokenTypes).to.deep.equal(['decorator']);
    expect(client.offers.renameProvider).to.deep.equal({ prepareProvider: true });
    expect(await client.ask('semanticTokens/full', 'a.feature')).to.deep.equal({ data: [0, 0, 6, 0, 0] });
  });
});
