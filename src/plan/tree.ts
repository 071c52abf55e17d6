// The one walk over Mocha's tree, and the one way in which a plan changes that tree.

export interface Contents {
  suites: Mocha.Suite[];
  tests: Mocha.Test[];
}

/** A suite and all the suites in it, each before its children, and their tests: the order in which Mocha runs them. */
export function contentsOf(root: Mocha.Suite): Contents {
  return contentsIn([root], []);
}

/** As `contentsOf`, for some of the suites and tests of one suite. */
export function contentsIn(outermost: Mocha.Suite[], ownTests: Mocha.Test[]): Contents {
  const suites: Mocha.Suite[] = [];
  const tests = [...ownTests];
  const visit = (suite: Mocha.Suite): void => {
    suites.push(suite);
    for (const test of suite.tests) tests.push(test);
    suite.suites.forEach(visit);
  };
  outermost.forEach(visit);
  return { suites, tests };
}

export function suitesIn(root: Mocha.Suite): Mocha.Suite[] {
  return contentsOf(root).suites;
}

export function testsIn(root: Mocha.Suite): Mocha.Test[] {
  return contentsOf(root).tests;
}

/** Leaves only these tests in the tree, in this order. A suite with none of them stays, and Mocha passes over it. */
export function arrange(root: Mocha.Suite, tests: readonly Mocha.Test[]): void {
  const before = new Map(suitesIn(root).map((suite) => [suite, suite.suites]));
  const placed = new Set([root]);
  const clear = (suite: Mocha.Suite): void => void Object.assign(suite, { tests: [], suites: [] });
  const place = (suite: Mocha.Suite): void => {
    if (placed.has(suite) || !suite.parent) return;
    placed.add(suite);
    if (!before.has(suite)) clear(suite);
    place(suite.parent);
    suite.parent.suites.push(suite);
  };
  for (const suite of before.keys()) clear(suite);
  for (const test of tests) {
    place(test.parent ?? root);
    (test.parent ?? root).tests.push(test);
  }
  for (const [suite, children] of before) {
    for (const child of children) if (!placed.has(child)) suite.suites.push(child);
  }
}

/** Calls `listener` with each test that is added under a root from now on. The test is dropped unless it returns true. */
export function admitTests(root: Mocha.Suite, listener: (test: Mocha.Test) => boolean): () => void {
  let isOn = true;
  const onTest = (test: Mocha.Test): void => {
    if (isOn && !listener(test)) test.parent?.tests.splice(test.parent.tests.lastIndexOf(test), 1);
  };
  const follow = (suite: Mocha.Suite): void => {
    for (const each of suitesIn(suite)) each.on('test', onTest).on('suite', onSuite);
  };
  // A program may fill a suite first, and add it afterwards.
  const onSuite = (suite: Mocha.Suite): void => {
    if (!isOn) return;
    testsIn(suite).forEach(onTest);
    follow(suite);
  };
  follow(root);
  return () => (isOn = false);
}

/** Whether `inner` is `outer`, or lies in it. */
export function isWithin(inner: Mocha.Suite | undefined, outer: Mocha.Suite): boolean {
  let suite = inner;
  while (suite && suite !== outer) suite = suite.parent;
  return suite !== undefined;
}
