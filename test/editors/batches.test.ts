import { expect } from 'chai';
import { batchesOf } from '../../editors/vscode/src/batches';

describe('the batches of a run in VS Code', () => {
  it("each fit on a command line of Windows, and keep every name's place", () => {
    const names = Array.from(
      { length: 600 },
      (_, at) => `features/${'long name '.repeat(9)}${at}.feature:12`,
    );
    const batches = batchesOf(names, String);
    expect(batches).to.have.length(3);
    expect(batches.flat()).to.deep.equal(names);
    for (const batch of batches) expect(`"${batch.join('" "')}"`.length).to.be.below(30_000);
  });
});
