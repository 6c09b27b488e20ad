description: A run that ends one tick before a fault must not see it.
tick: 1 us
components:
  counter:
    outputs: {y: 0..2}
    vars:    {n: 0..2}
    states:
      counting:
        after: 1
        internal: {emit: {y: n}, set: {n: n + 1}}
scenarios:
  in_time:
    until: 2
    expect: {1: {y: 0}, 2: {y: 1}}
