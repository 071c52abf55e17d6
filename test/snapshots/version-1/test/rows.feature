Feature: Rows 🚀

  Rule: Colours

    Scenario Outline: A <colour> one
      Then it is <colour>

      Examples:
        | size | colour |
        | 1    | red    |
