import { expect } from 'chai';
import { Project, script } from '../support/project';

describe('"Did you mean" among thousands of definitions', () => {
  it('finds the misspelt name, and the name that would match as a pattern', async () => {
    const { errors } = await new Project({
      'steps.js': script(`
        const words = (text) => text.split(' ');
        for (const who of words('user admin guest clerk robot customer manager driver cook pilot'))
          for (const verb of words('opens closes deletes approves rejects prints exports renames copies signs'))
            for (const what of words('invoice order basket report profile ticket contract parcel message folder'))
              for (const how of ['{int} times', 'by mistake', 'at {string}']) addSteps(['the', who, verb, 'the', what, how].join(' '), () => {});
        addSteps({ 'I wait': () => {}, 'a cuke(s)': () => {} });`),
      'test/a.feature': ['Feature: f', 'the clerk aproves the parcel 3 times', 'I wiat', 'a cukes'].join(
        '\nScenario: s\nGiven ',
      ),
    }).json(['test/a.feature']);
    expect(errors[0].message).to.match(/Did you mean:\s+"the clerk approves the parcel \{int\} times"/);
    expect(errors[1].message).to.match(/Did you mean:\s+"I wait"/);
    expect(errors[2].message).to.match(/"a cuke\(s\)".* would have matched as a pattern/);
  });
});
