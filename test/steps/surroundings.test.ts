import { expect } from 'chai';
import { story } from '../support/project';

describe('looking steps up', () => {
  it('works with the disk mocked and Promise replaced, and only loses a line number', async () => {
    const project = story(
      `
      'I eat cuke(s)': () => {},
      'it is {late}': (value) => assert.equal(value, 'LATE'),
      'id {int}': () => {},`,
      `require('fredastaire').defineParameterType({ name: 'late', regexp: /late/, transformer: async (text) => text.toUpperCase() });
      const mock = require('mock-fs'), Native = Promise;
      describe('A', () => {
        before(() => { mock({}); globalThis.Promise = class extends Native { static all() { throw new Error('fake'); } }; });
        after(() => { mock.restore(); globalThis.Promise = Native; });
        thus('it is late').and('id 9007199254740993').and('I eat cukes');
      });`,
    );
    const { counts, errors } = await project.json();
    expect(counts).to.deep.equal([1, 2, 0]);
    expect(errors[1].message).to.match(/"I eat cuke\(s\)" \(steps.js:1\) would have matched as a pattern/);
    expect(errors[0].code).to.include('UNSAFE_INTEGER');
  });
});
