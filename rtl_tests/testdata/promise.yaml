description: A loop that only max_microsteps bounds, at the most that one cycle can hold.
tick: 1 us
max_microsteps: 32
components:
  promise:
    inputs:  {count: u16}
    outputs: {left: u16}
    vars:    {n: u16}
    states:
      idle:
        external: {on: count, set: {n: count}, to: counting}
      counting:
        after: 0
        internal:
          - {when: n == 0, to: idle}
          - {emit: {left: n}, set: {n: n - 1}}
scenarios:
  kept_then_broken:
    until: 9
    inputs: {1: {count: 3}, 2: {count: 30}, 5: {count: 31}}
