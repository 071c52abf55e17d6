Feature: Boarding

  Background:
    Given an empty hangar

  Scenario: A free seat
    Given I build "Voskhod 1" with 3 seats
    When I send "Vladimir Komarov" aboard "Voskhod 1"
    Then the list reads
      | Voskhod 1: 1 of 3 seats taken |
    And the seat map looks right

  Scenario: No seat left
    Given I build "Vostok 1" with 1 seat
    When I send "Yuri Gagarin" aboard "Vostok 1"
    And I send "Gherman Titov" aboard "Vostok 1"
    Then the page warns "Vostok 1 is full"
