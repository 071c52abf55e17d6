import '../setup.js';

describe.isolated('A fuel gauge', () => {
  given('a gauge of 100 kg');
  thus('it shows "100 kg"');

  describe('after one burn', () => {
    when('I press the button 1 time');
    thus('it shows "70 kg"');
  });

  describe('when the fuel runs out', () => {
    when('I press the button 4 times');
    thus('it shows "0 kg"').and('the button is disabled').and('it has said that it is empty');
  });
});
