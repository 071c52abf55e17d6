import assert from 'node:assert/strict';
import { CASES, expectedOf } from './cases';
import { underUs } from './support';

describe("cucumber-js's rules", () => {
  for (const [name, suite] of Object.entries(CASES)) {
    it(`hold for ${name}`, async () => assert.deepEqual(await underUs(suite), expectedOf(suite)));
  }
});
