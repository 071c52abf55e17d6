@browser
Feature: Boarding

  Background:
    Given I build "Vostok 1" with 1 seat

  Scenario: A free seat
    When I send "Yuri Gagarin" aboard "Vostok 1"
    Then the list reads
      | Vostok 1: 1 of 1 seats taken |

  @soft
  Scenario: No seat left
    When I send "Yuri Gagarin" aboard "Vostok 1"
    And I send "Gherman Titov" aboard "Vostok 1"
    Then the page warns "Vostok 1 is full"
    And the list reads
      | Vostok 1: 1 of 1 seats taken |
