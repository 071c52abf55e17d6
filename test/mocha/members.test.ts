import { expect } from 'chai';
import { story } from '../support/project';

describe('a Mocha that lacks a private member', () => {
  it('stops with one line that names it', async () => {
    const change =
      "const loaded = require('mocha'); delete (loaded.default ?? loaded).Runner.prototype.runTests;";
    expect(
      await story('', "it('a', () => {});", { 'change.js': change }).mocha(['-r', './change.js']),
    ).to.include({
      out: 'Error: This Mocha lacks Runner#runTests, which fredastaire needs. Use Mocha 10, 11 or 12, or update fredastaire.\n',
      code: 1,
    });
  });
});
