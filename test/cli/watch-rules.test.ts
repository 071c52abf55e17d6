import { expect } from 'chai';
import type { Change } from '../../src/cli/watch/changes';
import { typeInto } from '../../src/cli/watch/keys';
import { nameFilterArgs } from '../../src/cli/watch/name-filter';
import { OwnWrites } from '../../src/cli/watch/own-writes';

describe('the filter by name of a watch', () => {
  const TITLES = ['A probe lands', 'A probe (old) flies', 'A rocket lands', 'a/b'];
  const filters = [
    ['PROBE', {}, [0, 1]],
    ['(old)', {}, [1]],
    ['a/b', {}, [3]],
    ['lands', { grep: '^A probe' }, [0]],
    ['lands', { grep: '/ROCKET/i' }, [2]],
    ['lands', { grep: /probe/, invert: true }, [2]],
    ['probe', { fgrep: '(old)' }, [1]],
  ] as const;
  for (const [text, options, kept] of filters) {
    it(`keeps what has "${text}" and passes ${Object.keys(options).join(' and ') || 'no other filter'}`, () => {
      const [, source, flags] = /^--grep=\/(.*)\/(\w*)$/.exec(nameFilterArgs(text, options)[0]);
      const matching = TITLES.filter((title) => new RegExp(source, flags).test(title));
      expect(matching).to.deep.equal(kept.map((at) => TITLES[at]));
    });
  }

  it('is typed with a backspace, and without control keys', () => {
    expect([...'ab🚀\u007f\tc'].reduce(typeInto, '')).to.equal('abc');
  });
});

describe('a file that changes during the runs of a watch', () => {
  /** Each run is a change, or null for a run that finishes without one. */
  function responsesTo(runs: ([string, Change['kind']] | null)[], isInput = true) {
    const writes = new OwnWrites();
    let last: string | undefined;
    return runs.flatMap((run) => {
      writes.beginRun(last !== 'restart');
      last = run && writes.respondTo({ name: run[0], kind: run[1], time: 0, isData: false }, () => isInput);
      return last ?? [];
    });
  }
  const edit: [string, Change['kind']] = ['a.js', 'edited'];
  const GIVING_UP = ['restart', 'restart', 'run again afterwards', 'name it', 'name it'];

  it('restarts two runs, is tested once more, and is then only named', () => {
    expect(responsesTo(Array(5).fill(edit))).to.deep.equal(GIVING_UP);
  });

  it('counts as one file when it has a new name each time', () => {
    expect(responsesTo([1, 2, 3, 4, 5].map((at) => [`test/${at}.js`, 'created']))).to.deep.equal(GIVING_UP);
  });

  it('restarts again once a run has finished without it, and does not stop other files', () => {
    expect(responsesTo([edit, edit, null, edit, edit, ['b.js', 'edited']])).to.deep.equal(
      Array(5).fill('restart'),
    );
  });

  it('restarts nothing when it is new and no run would load it', () => {
    expect(responsesTo([['made.js', 'created']], false)).to.deep.equal(['name it']);
  });
});
