import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { story } from '../support/project';

describe('a secret in the environment', () => {
  it('is found under the usual names, and inside a value', async () => {
    const env = {
      STRIPE_KEY: 'LEAK-0001',
      GH_PAT: 'LEAK-0002',
      AUTH_HEADER: 'Bearer LEAK-0003',
      BASIC_AUTH: 'ada:LEAK-0004',
      API_URL: 'http://127.0.0.1/?page=visible-1&api_key=LEAK-0005',
      APP_CREDENTIALS: '{"client_id":"visible-2","client_secret":"LEAK-0006"}',
      KEYBOARD: 'visible-3',
    };
    const values = Object.values(env)
      .join()
      .match(/LEAK-\d+|visible-\d/g);
    const { stdout } = await story('', `it('a', () => log('${values.join(' ')}'));`).mocha([], { env });
    expect(stdout).to.include('*** *** *** *** visible-1 *** visible-2 *** visible-3');
  });

  it('is masked in a Buffer that is cut, or that is attached as JSON', async () => {
    const project = story(
      '',
      "it('a', () => { const body = Buffer.from('=' + process.env.API_TOKEN); log(body); attach('response', { body }); assert.fail(); });",
    );
    const { stdout } = await project.mocha([], {
      env: { API_TOKEN: 'abcdefghij'.repeat(3) + 'klmnopqrst'.repeat(3) },
    });
    const [file] = fs.readdirSync(path.join(project.dir, 'test-results'));
    expect(stdout).to.include('<Buffer 3d ***... 11 more bytes>');
    expect(project.read(`test-results/${file}`).replace(/\s/g, '')).to.include('"data":[61,***]');
  });
});
