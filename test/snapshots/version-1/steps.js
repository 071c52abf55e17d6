/* global require */
const { addSteps, matchSnapshot } = require('fredastaire');

addSteps({ 'it is {word}': (word) => matchSnapshot(word) });
