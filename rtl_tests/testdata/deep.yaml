description: Fills a cycle with 32 microsteps that each write an array, swap variables and may fault.
tick: 1 us
max_microsteps: 32

components:
  deep:
    inputs:  {start: 0..30, clear: event}
    outputs: {y: 0..200, last: {type: u4, pin: true}}
    vars:
      n: 0..30
      sum: 0..200
      a: {type: u4, init: 3}
      b: u4
      m: {type: u4, size: 5, init: [1, 2, 3, 4, 5]}
    invariants: [sum != 77]
    states:
      idle:
        external:
          - {on: start, set: {n: start}, to: work}
          - {on: clear, set: {sum: 0}}
      work:
        after: 0 if n > 2 else n
        internal:
          - {when: n == 0, emit: {y: sum}, to: idle}
          - {when: "m[a & 3] > 3", emit: {last: "m[2]"}, set: {n: n - 1, a: b, b: a}, to: turn}
          - {emit: {last: a}, set: {n: n - 1, "m[n & 3]": "m[4] + a", "m[4]": "m[0]"}}
      turn:
        after: 0
        internal:
          - {when: sum > 100, set: {sum: sum - n}, to: work}
          - {set: {sum: sum + 2, a: b + 1, b: a}, to: work}

scenarios:
  two_runs:
    until: 30
    inputs: {1: {start: 14}, 10: {start: 9}}
