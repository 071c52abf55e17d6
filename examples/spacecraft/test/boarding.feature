@crew
Feature: Boarding

  Background:
    Given the API is running

  Scenario: A full crew
    Given a spacecraft "Eagle" with 2 seats
    When "Neil Armstrong" boards
    And "Buzz Aldrin" boards
    Then 2 astronauts are aboard

  Scenario Outline: A second astronaut for <spacecraft>
    Given a spacecraft "<spacecraft>" with <seats> seats
    And "<first>" boards
    When "<second>" boards
    Then the answer is <status>

    Examples:
      | spacecraft | seats | first        | second        | status |
      | Vostok 1   | 1     | Yuri Gagarin | Gherman Titov | 409    |
      | Gemini 3   | 2     | Gus Grissom  | John Young    | 201    |
