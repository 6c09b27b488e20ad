description: A first scenario with parameters of its own, and a second in which the design faults before its first step.
tick: 1 us
components:
  start:
    params:  {wait: 3}
    inputs:  {x: 0..5}
    outputs: {y: 0..wait + 9}
    states:
      waiting: {after: wait, internal: {emit: {y: wait + 9}, to: done}}
      done:
scenarios:
  longer:
    params: {wait: 400}
    until: 500
    expect: {400: {y: 409}}
  negative:
    params: {wait: -1}
    until: 5
