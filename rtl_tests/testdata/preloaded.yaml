description: The only lasting state stores a constant whether or not an input comes, and a let compares it.
tick: 1 us
enums:
  colour: [red, green, blue]
components:
  painter:
    inputs:  {go: event}
    outputs: {shown: u8}
    vars:    {paint: colour, laps: 0..2}
    let:     {code: 9 if paint != colour.green else 4}
    states:
      waiting: {external: {set: {paint: colour.green}, to: showing}}
      showing:
        after: 0
        internal:
          - {when: laps < 2, emit: {shown: code}, set: {paint: colour.blue, laps: laps + 1}}
          - {set: {laps: 0}, to: waiting}
scenarios:
  once: {until: 3, inputs: {1: go}, expect: {1: [{shown: 4}, {shown: 9}]}}
