tick: 1 us
components:
  counter:
    params:  {period: 1}
    outputs: {count: u32}
    vars:    {n: u32}
    states:
      even: {after: period, internal: {emit: {count: n + 1}, set: {n: n + 1}, to: odd}}
      odd:  {after: period, internal: {emit: {count: n + 1}, set: {n: n + 1}, to: even}}
  counters:
    params:  {last: 0}
    outputs: {count: u32}
    instances:
      cell: {of: counter, for: {i: 0..last}, params: {period: i + 1}}
    couplings:
      - {from: "cell[0].count", to: count, delay: 1}
