import { expect } from 'chai';
import * as help from '../../src/cli/help';
import { tagFilterOf } from '../../src/plan/filters';

// cmd.exe keeps single quotes, and PowerShell reads a bare `@smoke` as a variable.
describe('what a user may paste into any shell', () => {
  it('has double quotes in the help', () => {
    const text = Object.values(help)
      .map((each) => ('details' in each ? each.details : ''))
      .join('\n');
    expect(text).to.include('--tags "@api and not @slow"');
    expect(text).not.to.match(/--[a-z-]+[ =]['@]/);
  });

  it('has double quotes in the advice on tags', () => {
    expect(() => tagFilterOf({ value: '@a and', source: '--tags' })).to.throw('like "@api and not @slow"');
  });
});
