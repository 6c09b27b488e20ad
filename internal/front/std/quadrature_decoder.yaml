tick: 1 us

components:
  quadrature_decoder:
    description: Counts each edge of an incremental encoder. It counts up while a leads b.
    params: {width: 16, home_a: true, home_b: true}
    inputs:
      a:     {type: bool, pin: true, description: The first track.}
      b:     {type: bool, pin: true, description: "The second track, a quarter of a period apart."}
      index: {type: bool, pin: true, description: "Clears the position while the tracks are at home. It may be left undriven."}
    outputs:
      position: {type: s(width), description: "The count, with each step and as it is cleared. It wraps."}
      forward:  {type: bool, description: The direction of each step.}
      homed:    {type: event, description: The index has cleared the position.}
      skipped:  {type: event, description: "Both tracks changed at once. That is not counted, so the position is off by two."}
    vars:
      last_a:   bool
      last_b:   bool
      was_home: bool
      position: s(width)
    let:
      moved_a: level(a) != last_a
      moved_b: level(b) != last_b
      is_forward: level(a) != last_b
      is_home: level(index) and level(a) == home_a and level(b) == home_b
      next: 0 if is_home else position + (1 if is_forward else -1)
    states:
      starting:
        description: The levels of tick 0 are where the encoder stands, and no step.
        after: 0
        confluent: external-only
        internal:
          - {when: is_home, emit: homed, set: {last_a: level(a), last_b: level(b), was_home: true}, to: counting}
          - {set: {last_a: level(a), last_b: level(b)}, to: counting}
      counting:
        external:
          - {when: moved_a and moved_b, emit: skipped, continue: true}
          - {when: moved_a != moved_b, emit: {forward: is_forward}, continue: true}
          - {when: is_home and not was_home, emit: homed, continue: true}
          - {when: moved_a != moved_b or is_home and not was_home, emit: {position: next}, set: {position: next}, continue: true}
          - set: {last_a: level(a), last_b: level(b), was_home: is_home}

scenarios:
  there_and_back:
    description: The encoder starts with a high. The position wraps at the second step.
    params: {width: 2}
    until: 10
    inputs:
      0: {a: true}
      1: {b: true}
      2: {a: false}
      3: {a: true}
      4: {b: false}
      5: {a: false}
    expect:
      1: {position: 1, forward: true}
      2: {position: -2, forward: true}
      3: {position: 1, forward: false}
      4: {position: 0, forward: false}
      5: {position: -1, forward: false}

  too_fast:
    description: Counting goes on from the new levels.
    until: 10
    inputs:
      2: {a: true, b: true}
      4: {a: false}
    expect:
      2: skipped
      4: {position: 1, forward: true}

  wide_index:
    description: The index covers three steps, and 0 is at the same one from either side.
    until: 10
    inputs:
      1: {a: true, index: true}
      2: {b: true}
      3: {a: false}
      4: {a: true}
      5: {b: false, index: false}
    expect:
      1: {position: 1, forward: true}
      2: {position: 0, forward: true, homed}
      3: {position: 1, forward: true}
      4: {position: 0, forward: false, homed}
      5: {position: -1, forward: false}

  starts_at_home:
    params: {home_b: false}
    until: 5
    inputs: {0: {a: true, index: true}}
    expect: {0: homed}
