@browser @lock:printer
Feature: Printing

  Scenario Outline: The list of <name>
    Given I build "<name>" with 3 seats
    And the list has 1 item
    When I print the list
    Then the printout reads "<name>: 0 of 3 seats taken"

    Examples:
      | name    |
      | Soyuz   |
      | Voskhod |
