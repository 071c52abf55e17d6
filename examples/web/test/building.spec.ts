// In an isolated suite each test has a page of its own, as each scenario does.
describe.isolated('Building', () => {
  given('an empty hangar');
  when('I build "Eagle" with 2 seats');
  thus('the list reads', ['Eagle: 0 of 2 seats taken']);

  describe('a second spacecraft', () => {
    when('I build "Columbia" with 3 seats');
    thus('the list reads', ['Eagle: 0 of 2 seats taken', 'Columbia: 0 of 3 seats taken']);
  });
});
