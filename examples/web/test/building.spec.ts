// The tag gives each test a page of its own, as it does each scenario.
describe.isolated('Building @browser', () => {
  when('I build "Eagle" with 2 seats');
  thus('the list reads', ['Eagle: 0 of 2 seats taken']);

  describe('a second spacecraft', () => {
    when('I build "Columbia" with 3 seats');
    thus('the list has 2 items');
  });
});
