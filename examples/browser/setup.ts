// Each test file imports this first.
import './steps.js';

// The types of Mocha list only its own interfaces.
mocha.setup('fredastaire' as Mocha.Interface);
