description: One behaviour written as a chain of two components, as one, and as one with a slip.
tick: 1 us
top: chain
components:
  hold:
    description: Passes the latest value on once the input has been quiet for a while.
    inputs:  {x: u16}
    outputs: {y: u16}
    vars:    {last: u16}
    external: {on: x, set: {last: x}, to: busy}
    states:
      idle:
      busy: {after: 5 ms, internal: {emit: {y: last}, to: idle}}

  total:
    description: Answers with the sum of twice each value so far.
    inputs:  {x: u16}
    outputs: {y: u32}
    vars:    {sum: u32}
    states:
      idle:
        external: {on: x, set: {sum: sum + 2 * x}, emit: {y: sum + 2 * x}}

  chain:
    inputs:  {x: u16}
    outputs: {y: u32}
    instances: {first: hold, second: total}
    couplings: [x -> first.x, first.y -> second.x, second.y -> y]

  merged:
    inputs:  {x: u16}
    outputs: {y: u32}
    vars:    {last: u16, sum: u32}
    external: {on: x, set: {last: x}, to: busy}
    states:
      idle:
      busy:
        after: 5 ms
        internal: {emit: {y: sum + (last << 1)}, set: {sum: sum + (last << 1)}, to: idle}

  slipped:
    description: Drops a value that comes just as the timeout does.
    inputs:  {x: u16}
    outputs: {y: u32}
    vars:    {last: u16, sum: u32}
    external: {on: x, set: {last: x}, to: busy}
    confluent: internal-only
    states:
      idle:
      busy:
        after: 5 ms
        internal: {emit: {y: sum + (last << 1)}, set: {sum: sum + (last << 1)}, to: idle}
