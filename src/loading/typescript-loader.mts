// Given to Mocha's --require, ahead of a TypeScript step file. It is an ES module so that Mocha waits for it.
import { enableTypeScript } from './modules.js';

await enableTypeScript();
