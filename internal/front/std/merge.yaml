tick: 1 us

components:
  merge:
    description: >-
      Joins two sources. Each event leaves in the tick in which it came, one a
      microstep, in the order of arrival and with `a` before `b`.
    params: {width: 8}
    inputs:
      a: {type: u(width), description: The first source.}
      b: {type: u(width), description: The second source.}
    outputs:
      out:     {type: u(width), description: The events of both.}
      dropped: {type: event, description: An event of `b` would have been the fifth to wait.}
    vars:
      first:  {type: u(width), description: The event that has waited longest.}
      second: u(width)
      third:  u(width)
      fourth: u(width)
    # The states count the events that wait. A variable could not, since check bounds no loop by its counter.
    confluent: external-only
    states:
      none:
        external:
          - {on: [a, b], emit: {out: a}, set: {first: b}, to: one}
          - {emit: {out: a if present(a) else b}}
      one:
        after: 0
        internal: {emit: {out: first}, to: none}
        external:
          - {on: [a, b], emit: {out: first}, set: {first: a, second: b}, to: two}
          - {emit: {out: first}, set: {first: a if present(a) else b}, to: one}
      two:
        after: 0
        internal: {emit: {out: first}, set: {first: second}, to: one}
        external:
          - {on: [a, b], emit: {out: first}, set: {first: second, second: a, third: b}, to: three}
          - {emit: {out: first}, set: {first: second, second: a if present(a) else b}, to: two}
      three:
        after: 0
        internal: {emit: {out: first}, set: {first: second, second: third}, to: two}
        external:
          - {on: [a, b], emit: {out: first}, set: {first: second, second: third, third: a, fourth: b}, to: four}
          - {emit: {out: first}, set: {first: second, second: third, third: a if present(a) else b}, to: three}
      four:
        after: 0
        internal: {emit: {out: first}, set: {first: second, second: third, third: fourth}, to: three}
        external:
          - {on: [a, b], emit: {out: first, dropped}, set: {first: second, second: third, third: fourth, fourth: a}, to: four}
          - {emit: {out: first}, set: {first: second, second: third, third: fourth, fourth: a if present(a) else b}, to: four}

scenarios:
  apart_and_together:
    until: 10
    inputs:
      1: {a: 1}
      2: {b: 2}
      3: {a: 3, b: 4}
      4: {a: 5, b: 6}
    expect:
      1: {out: 1}
      2: {out: 2}
      3: [{out: 3}, {out: 4}]
      4: [{out: 5}, {out: 6}]
