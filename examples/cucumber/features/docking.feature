Feature: Docking

  Scenario: A free port
    When "Heron" asks to dock
    Then it is given port 1

  @busy
  Scenario: No free port
    When "Heron" asks to dock
    Then it has to wait

  Scenario: A port comes free
    Given these ships have docked
      | name  |
      | Tern  |
      | Crane |
    When "Tern" leaves
    And "Heron" asks to dock
    Then it is given port 1
