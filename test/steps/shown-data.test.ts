import { expect } from 'chai';
import fc from 'fast-check';
import { DataTable } from '../../src/gherkin/table';
import { showData } from '../../steps/failures/data';
import { story } from '../support/project';

const SECRET = 'hunter2';
const table = (...rows: string[]) => new DataTable(rows.map((row) => row.split(' ')));

describe('the data of a failed step', () => {
  class User {
    name = 'root';
    password = SECRET;
  }

  it('is shown as it is, where it has no secret', () => {
    expect(showData({ passengers: 3, author: 'x', spin: [1] })).to.equal(
      "{ passengers: 3, author: 'x', spin: [ 1 ] }",
    );
    expect(showData(table('name seats', 'Eagle 2'))).to.equal('| name  | seats |\n| Eagle | 2     |');
    expect(showData('one\ntwo')).to.equal('one\ntwo');
    expect(showData(new User())).to.equal("User { name: 'root', password: '***' }");
  });

  it('is shortened', () => {
    const rows = Array.from({ length: 500 }, (_, at) => `${at} ${'x'.repeat(500)}`);
    for (const data of [table(...rows), rows.join('\n')]) {
      expect(showData(data)).to.match(/^(.{1,160}\n){10}… 490 more$/);
    }
    expect(showData(rows).length).to.be.within(100, 300);
  });

  it('is masked in each form that a secret comes in', () => {
    const forms = [
      new Headers({ Authorization: `Bearer ${SECRET}` }),
      new URLSearchParams({ access_token: SECRET }),
      new URL(`postgres://root:${SECRET}@db/`),
      new Error(`token=${SECRET}`),
      [['Cookie', SECRET]],
      ['deploy', '--token', SECRET],
      { DB_PASS: SECRET },
      `{\n"apiKey": "${SECRET}"\n}`,
      `<user>\n<password>${SECRET}</password>\n</user>`,
      table('user role password', `root admin ${SECRET}`),
      table('user root', `password ${SECRET}`),
      table('user root guest', `password ${SECRET} ${SECRET}`),
      new DataTable([['a']], `secret: ${SECRET}`),
    ];
    for (const data of forms) expect(showData(data)).to.include('***').and.not.include(SECRET);
  });

  it('is masked at any depth, in any container', () => {
    const containers = [(x) => [x], (x) => ({ x }), (x) => new Set([x]), (x) => new Map([['x', x]])];
    const keys = fc.constantFrom('password', 'newPassword', 'TOKEN', 'client_secret', 'x-api-key');
    const property = fc.property(
      keys,
      fc.array(fc.constantFrom(...containers), { maxLength: 5 }),
      (key, around) => {
        const data = around.reduce<unknown>((inner, wrap) => wrap(inner), { [key]: SECRET });
        expect(showData(data)).not.to.include(SECRET);
      },
    );
    fc.assert(property, { seed: 13 });
  });

  it('may be circular or unreadable', () => {
    const circular = { inner: {} };
    circular.inner = circular;
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    expect(showData(circular)).to.include('inner');
    expect(showData(proxy)).to.include('cannot be read');
  });

  it('stands under each step of the chain, for lazy data, targets and time-outs too', async () => {
    const { errors, counts } = await story(
      `outer: (data) => step('inner', [data]), inner: (data) => assert.fail('no'), hang: (data) => new Promise(() => {})`,
      `const user = { name: 'root', token: '${SECRET}' };
      it('lazy', () => step('outer', lazy(() => user)));
      it('across', () => step('inner', across([user])));
      it('time-out', () => step('hang', across([user]))).timeout(50);`,
    ).json();
    const shown = "{ name: 'root', token: '***' }";
    expect(counts).to.deep.equal([0, 3, 0]);
    expect(errors[0].stack).to.include(`with [ ${shown} ]`).and.include(`with ${shown}`);
    expect(errors[1].message).to.include(`${shown}: no`);
    expect(errors[2].message).to.include(`Still running: ${shown}`);
    expect(JSON.stringify(errors)).not.to.include(SECRET);
  });
});
