tick: 1 ms

components:
  debouncer:
    description: Passes a level on once it has lasted for `settle_time`.
    params: {settle_time: 10 ms, initial: false}
    inputs:
      raw: {type: bool, pin: true, init: initial, description: The contact.}
    outputs:
      level: {type: bool, pin: true, init: initial, description: "The settled level, with an event at each change."}
    vars:
      level: {type: bool, init: initial}
    states:
      settled:
        external: {on: raw, when: raw != level, to: settling}
      settling:
        after: settle_time
        internal: {emit: {level: not level}, set: {level: not level}, to: settled}
        external: {on: raw, when: raw == level, to: settled}

scenarios:
  bouncing_press:
    description: The pulse at 30 ms is one tick too short.
    until: 70 ms
    inputs:
      2 ms:  {raw: true}
      3 ms:  {raw: false}
      5 ms:  {raw: true}
      30 ms: {raw: false}
      39 ms: {raw: true}
      50 ms: {raw: false}
    expect:
      15 ms: {level: true}
      60 ms: {level: false}

  just_long_enough:
    params: {settle_time: 4 ms, initial: true}
    until: 20 ms
    inputs:
      1 ms: {raw: false}
      5 ms: {raw: true}
    expect:
      5 ms: {level: false}
      9 ms: {level: true}
